import { expect, test } from "vitest";
import { basic, PASSWORD } from "../../support/api.ts";
import { BACKEND_SECRET } from "../../support/clients.ts";
import { useFoyer } from "../../support/foyer.ts";
import { checkToken, newMember } from "../../support/protocols.ts";
import { eventsOf, signedInBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";

const MINUTE = 60_000;
const SHOP = "/auth/login?clientID=shop";

const foyer = useFoyer();

const lastSignIn = async (id) =>
  (await eventsOf(foyer, id)).findLast(({ kind }) => kind === "signed_in");

const proofsOf = (id, purpose) =>
  foyer
    .db("tokens")
    .join("accounts", "accounts.id", "account_id")
    .where({ uuid: id, purpose })
    .orderBy("issued_at")
    .select("methods", "proved_at");

test.each([
  ["/login", ({ username }) => ({ username }), "auth1, password"],
  ["/v1/login", ({ username }) => ({ identifier: username }), "gorb, password"],
  ["/auth/login.json", ({ username }) => ({ username }), "signal, password"],
])("a backend's sign-in at %s is audited with its client", async (path, name, detail) => {
  const person = await newMember(foyer);
  const fields = { ...name(person), password: PASSWORD };
  await foyer.postJson(path, fields, basic("backend", BACKEND_SECRET));
  expect(await lastSignIn(person.id)).toMatchObject({ client_id: "backend", detail });
});

test("a guest is audited as one, and not as someone who gave a password", async () => {
  const { id } = await foyer.newGuest();
  expect((await lastSignIn(id)).detail).toBe("anonymous");
});

test("Continue as is no proof, so it does not clear the count of wrong guesses", async () => {
  const browser = await signedInBrowser(foyer);
  const statuses = [];
  for (let guess = 0; guess < 5; guess++) {
    statuses.push((await foyer.signIn(browser.email, "a wrong guess")).status);
    const { sent } = await browser.post(SHOP, { continueAs: browser.id });
    expect((await checkToken(foyer, sent.token)).valid).toBe(true);
  }
  expect(statuses).toEqual([401, 401, 401, 429, 429]);
});

test("a token from Continue as carries the session's proof, and its age", async () => {
  const browser = await signedInBrowser(foyer);
  const provedAt = foyer.clock.now();
  foyer.clock.advance(60 * MINUTE);
  await browser.post(SHOP, { continueAs: browser.id });
  expect(await proofsOf(browser.id, "access")).toEqual([
    { methods: '["password"]', proved_at: provedAt },
  ]);
});

test("a refresh passes on how and when its family signed in", async () => {
  const { id, email, token } = await newMember(foyer);
  const code = await enrolTotp(foyer, token);
  const login = { email, password: PASSWORD, totpCode: code() };
  const { refresh_token } = (await foyer.postJson("/v1/login", login)).json;
  const proof = { methods: '["password","totp"]', proved_at: foyer.clock.now() };
  foyer.clock.advance(MINUTE);
  await foyer.postJson("/v1/refresh", { refresh_token });
  expect(await proofsOf(id, "refresh")).toEqual([proof, proof]);
});
