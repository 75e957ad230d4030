import { text } from "node:stream/consumers";
import { decodeJwt } from "jose";
import { expect } from "vitest";
import { OPENID_SECRET, REDIRECT_URI } from "./openid.ts";
import { serveStandIn } from "./stand-in-server.ts";

/** Stands in for the apps of any number of clients, each under its ID as a path. */
export async function startLogoutReceiver() {
  const received = [];
  const answers = new Map();
  const { url, stop } = await serveStandIn(async (request, response) => {
    const token = new URLSearchParams(await text(request)).get("logout_token");
    const path = request.url.slice(1);
    received.push({ path, token, headers: request.headers, ...(token && decodeJwt(token)) });
    const status = (await answers.get(path)?.()) ?? 200;
    response.writeHead(status, { location: `${url}/elsewhere` }).end();
  });
  const client = (clientID, more) => ({
    clientID,
    secret: OPENID_SECRET,
    redirectURIs: [REDIRECT_URI],
    backchannelLogoutURI: `${url}/${clientID}`,
    ...more,
  });
  const about = (sub) => received.filter((one) => one.sub === sub);
  return { url, received, answers, client, about, stop };
}

/** Waits until every ended grant is settled, and every logout has left. */
export async function logoutsSent({ db }) {
  const left = async () => [
    ...(await db("tokens")
      .whereRaw("sid is not null and coalesce(ended_at, is_doubted) is not null")
      .pluck("id")),
    ...(await db("outbox").where("kind", "like", "logout %").whereNotNull("due_at").pluck("kind")),
  ];
  await expect.poll(left, { interval: 20, timeout: 10_000 }).toEqual([]);
}
