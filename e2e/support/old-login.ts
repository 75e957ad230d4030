import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { oldLoginMark } from "../../src/core/methods/password/old-login-mark.ts";
import { PASSWORD } from "./api.ts";
import { startFoyer } from "./foyer.ts";
import { newMember } from "./protocols.ts";
import { serveStandIn } from "./stand-in-server.ts";

export const OLD_TOKEN = "a-token-of-the-old-server";
export const URL_SECRET = "a-secret-in-the-query";

export const answerWith =
  (status, body = "", headers = {}) =>
  (response) =>
    response.writeHead(status, headers).end(body);

export const accept = answerWith(200, JSON.stringify({ token: OLD_TOKEN }));

const checkPassword = (response, { password }) =>
  (password === PASSWORD ? accept : answerWith(401))(response);

/** An old server whose `answer` a test replaces. */
export async function startOldLogin() {
  const old = { asked: [], answer: checkPassword };
  const { url, stop } = await serveStandIn(async (request, response) => {
    const body = await json(request);
    old.asked.push({ ...body, url: request.url, headers: request.headers });
    old.answer(response, body);
  });
  onTestFinished(stop);
  return Object.assign(old, { env: { FOYER_OLD_LOGIN_URL: `${url}/login?key=${URL_SECRET}` } });
}

export async function foyerWithOldLogin(env = {}) {
  const old = await startOldLogin();
  return { old, foyer: await startFoyer({ ...old.env, ...env }) };
}

/** Keeps requests waiting. The result lets those and later ones be answered. */
export function hold(old) {
  const held = [];
  old.answer = (...request) => held.push(request);
  return (answer = checkPassword) => {
    old.answer = answer;
    for (const request of held) {
      answer(...request);
    }
  };
}

/** As if imported without a hash, and signed in by another method. */
export async function markedMember(foyer) {
  const member = await newMember(foyer);
  const mark = { password_hash: oldLoginMark(member.email) };
  await foyer.db("accounts").where({ uuid: member.id }).update(mark);
  return member;
}

export async function storedPasswordOf({ db }, { email }) {
  return (await db("accounts").where({ email }).first()).password_hash;
}

export function guessesAt({ db }) {
  return db("audit_events").where({ kind: "sign_in_failed" }).pluck("detail");
}
