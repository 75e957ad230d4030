import { expect, test } from "vitest";
import { basic, from, tally, times } from "../../support/api.ts";
import { BACKEND_SECRET } from "../../support/clients.ts";
import { startFoyer } from "../../support/foyer.ts";
import { expectProblem } from "../../support/problems.ts";

const startLimited = (env) => startFoyer({ FOYER_RATE_LIMIT: "on", ...env });
const lookUp = (foyer, headers) => foyer.get("/auth/email?email=ada@example.com", headers);
const statuses = (responses) => tally(responses.map(({ status }) => status));

test.each([
  ["sign-ups", 100, (foyer) => foyer.signUp("no address"), 400],
  ["sign-ins", 200, (foyer) => foyer.signIn("nobody@example.com"), 404],
  ["look-ups", 200, lookUp, 200],
])("%s are limited to %d per source", async (_, limit, send, usualStatus) => {
  const foyer = await startLimited();
  expect(statuses(await times(limit, () => send(foyer)))).toEqual({ [usualStatus]: limit });

  const refused = await send(foyer);
  expectProblem(refused, 429, 1451, "too_many_login_attempts");
  expect(Number(refused.headers.get("retry-after"))).toBeGreaterThan(0);
});

test("with no proxy configured, forwarding headers are ignored", async () => {
  const foyer = await startLimited();
  const disguised = (address) => ({
    ...from(address),
    "x-real-ip": address,
    forwarded: `for=${address}`,
  });
  const responses = await times(201, (index) => lookUp(foyer, disguised(`203.0.113.${index}`)));
  expect(statuses(responses)).toEqual({ 200: 200, 429: 1 });
});

test.each([
  ["1", (visitor) => visitor],
  ["2", (visitor) => `${visitor}, 192.0.2.99`],
])(
  "behind %s proxies each visitor has their own limit, whatever they claim",
  async (proxies, chain) => {
    const foyer = await startLimited({ FOYER_TRUST_PROXY: proxies });
    await times(200, (index) =>
      lookUp(foyer, from(`198.51.100.${index}, ${chain("203.0.113.1")}`)),
    );

    expect((await lookUp(foyer, from(chain("203.0.113.1:50123")))).status).toBe(429);
    expect((await lookUp(foyer, from(chain("203.0.113.2")))).status).toBe(200);
  },
);

test("only a backend that proves its secret is exempt", async () => {
  const foyer = await startLimited();
  await times(200, () => lookUp(foyer));

  expect((await lookUp(foyer, basic("backend", BACKEND_SECRET))).status).toBe(200);
  for (const [clientID, secret] of [
    ["backend", "wrong"],
    ["backend", ""],
    ["shop", ""],
    ["shop", "undefined"],
  ]) {
    expect((await lookUp(foyer, basic(clientID, secret))).status).toBe(429);
  }
});

test("FOYER_RATE_LIMIT=off lifts the limit", async () => {
  const foyer = await startFoyer({ FOYER_RATE_LIMIT: "off" });
  expect(statuses(await times(210, () => lookUp(foyer)))).toEqual({ 200: 210 });
});
