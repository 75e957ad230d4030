import { randomUUID } from "node:crypto";
import { beforeAll, describe, expect, test } from "vitest";
import { createRateLimits } from "../../src/core/services/throttle/rate-limits.ts";
import { MINUTE } from "../../src/platform/clock.ts";
import { callerWith, newAdmin } from "../support/admin.ts";
import { basic, bearer, claimsOf, newEmail, PASSWORD, times } from "../support/api.ts";
import { newBackend } from "../support/backend.ts";
import { newProver } from "../support/dpop-prover.ts";
import { dumpDatabase } from "../support/dump.ts";
import { addNode, useFoyer } from "../support/foyer.ts";
import { expectProblem } from "../support/problems.ts";
import { adminBrowser } from "../support/session.ts";
import { enrolTotp } from "../support/totp.ts";

const ORDERS = "https://api.shop.example/orders";
const FORMER_URL = "https://old.example";
const foyer = useFoyer({}, [
  { clientID: "orders", resource: ORDERS, scopes: { read: "Read", write: "Write" } },
]);
let backend;
beforeAll(async () => {
  backend = await newBackend(foyer, { resources: [ORDERS] });
});

test("the scope read reads everything, changes nothing, and shows no invite's code", async () => {
  const reader = callerWith(foyer, await backend.newToken({ scope: "read" }));
  const guest = await foyer.newGuest();
  const { groupID } = (await backend.post("/group", { name: "Staff" })).json;
  const [{ invite }] = (await backend.post("/invite", { permissions: ["*"] })).json._embedded[
    "ec:invite"
  ];
  const [account, tokens] = [
    `/account?accountID=${guest.id}`,
    `/account/tokens?accountID=${guest.id}`,
  ];
  const [group, client] = [`/group?groupID=${groupID}`, `/client?clientID=${backend.clientID}`];
  const token = `/account/tokens?accessTokenID=${claimsOf(guest.token).jti}`;
  const member = `/group/member?groupID=${groupID}&accountID=${guest.id}`;

  for (const path of [
    "/account",
    account,
    tokens,
    token,
    "/groups",
    group,
    "/invite",
    "/client",
    client,
  ]) {
    const { status, text } = await reader.get(path);
    expect([path, status]).toEqual([path, 200]);
    expect(text).not.toContain(invite);
  }
  expect((await reader.get("/")).json._links).toHaveProperty("ec:accounts");
  expect((await backend.get("/invite")).text).toContain(invite);

  const before = await dumpDatabase(foyer.db);
  for (const answer of await Promise.all([
    reader.get(`/invite?invite=${invite}`),
    reader.post("/account", { email: newEmail() }),
    reader.put(account, { name: "Ada" }),
    reader.post("/auth/account"),
    reader.post(tokens),
    reader.post("/group", { name: "Other" }),
    reader.put(group, { name: "Other" }),
    reader.put(member),
    reader.post("/invite"),
    reader.post("/client", { clientID: "other" }),
    reader.put(client, {}),
    ...[token, group, member, client, `/invite?invite=${invite}`].map((path) =>
      reader.delete(path),
    ),
  ])) {
    expectProblem(answer, 403, 1410);
    expect(answer.headers.get("www-authenticate")).toContain('"insufficient_scope", scope="write"');
  }
  expect(await dumpDatabase(foyer.db)).toBe(before);
  expect((await backend.delete(token)).status).toBe(204);
});

test("a client that is kept to reading loses the rest with the token that it has", async () => {
  const other = await newBackend(foyer);
  const resources = { [foyer.url]: ["read"] };
  await backend.put(`/client?clientID=${other.clientID}`, { ...other.definition, resources });
  expectProblem(await other.post("/invite"), 403, 1410);
  const reader = callerWith(foyer, await other.newToken({ scope: "read write" }));
  expect([(await reader.get("/account")).status, (await reader.post("/invite")).status]).toEqual([
    200, 403,
  ]);
});

test.each([
  ["holds under an earlier FOYER_URL", () => ({ [FORMER_URL]: ["read"] }), "read"],
  [
    "yields to one for FOYER_URL",
    () => ({ [FORMER_URL]: ["read"], [foyer.url]: true }),
    "read write",
  ],
  ["at another API is none at Foyer", () => ({ [ORDERS]: ["read"] }), "read write"],
])("a limit to reading %s", async (_case, resources, scope) => {
  const other = await newBackend(foyer);
  const definition = { ...other.definition, resources: resources() };
  await backend.put(`/client?clientID=${other.clientID}`, definition);
  expect(claimsOf(await other.newToken({ scope: "read write" })).scope).toBe(scope);
  expect(claimsOf(await other.newToken({ scope: "" })).scope).toBe(scope);
  expect((await other.post("/invite")).status === 403).toBe(scope === "read");
});

test("the secret of a client that is kept to reading gets no reset token", async () => {
  const { email: username } = await foyer.newAccount();
  const statusOf = async (keys) => {
    const { clientID, definition } = await newBackend(foyer);
    await backend.put(`/client?clientID=${clientID}`, { ...definition, ...keys });
    return (
      await foyer.postForm(
        "/getPasswordResetToken",
        { username },
        basic(clientID, definition.secret),
      )
    ).status;
  };
  expect(await statusOf({ resources: { [foyer.url]: ["read"] } })).toBe(401);
  expect(await statusOf({ resources: { [FORMER_URL]: ["read"] } })).toBe(401);
  expect(await statusOf({ clientCredentials: false })).toBe(200);
});

test("an invite that gives permissions ends with the secret that made it", async () => {
  const leaked = await newBackend(foyer);
  const made = await leaked.post("/invite", { count: 2, permissions: ["beta"] });
  const [first, second] = made.json._embedded["ec:invite"];
  const signUp = ({ invite }) =>
    foyer.postJson("/auth/signup?clientID=rest", { email: newEmail(), password: PASSWORD, invite });
  expect((await signUp(first)).json.token).toBeDefined();
  await backend.delete(`/client?clientID=${leaked.clientID}`);
  await backend.post("/client", { ...leaked.definition, secret: randomUUID() });
  expect((await signUp(second)).status).toBe(403);
});

test("a copy of another account is refused", async () => {
  const [one, other] = [await foyer.newGuest(), await foyer.newGuest()];
  for (const accountID of [other.id, { toString: 1 }]) {
    expect(
      (await backend.put(`/account?accountID=${one.id}`, { accountID, name: "Ada" })).status,
    ).toBe(400);
  }
});

test("the client's other tokens gain nothing", async () => {
  const { email } = await foyer.newAccount();
  const login = `/auth/login?clientID=${backend.clientID}`;
  const [header, , signature] = (await backend.newToken({ scope: "read" })).split(".");
  for (const [token, code] of [
    [await backend.newToken({ resource: "", scope: "" }), 1401],
    [await backend.newToken({ resource: ORDERS }), 1401],
    [(await foyer.postJson(login, { email, password: PASSWORD })).json.token, 1410],
    [[header, backend.token.split(".")[1], signature].join("."), 1401],
  ]) {
    expectProblem(await foyer.get("/account", bearer(token)), 401, code);
  }
  expectProblem(await foyer.get(`/account?token=${backend.token}`), 401, 1401);
  const later = await addNode(foyer, { FOYER_URL: foyer.url }, 20 * MINUTE);
  expectProblem(await later.get("/account", bearer(backend.token)), 401, 1402);
});

test("routes that need a person refuse it", async () => {
  expectProblem(await backend.get("/account/tokens"), 400, 1202);
  expectProblem(await backend.delete(`/account/tokens?accessTokenID=${randomUUID()}`), 404, 1102);
  for (const path of [
    "/auth/change-email",
    "/auth/signup?clientID=rest",
    "/auth/logout?clientID=rest",
  ]) {
    expectProblem(await backend.post(path, { email: newEmail(), password: PASSWORD }), 401, 1401);
  }
  expect((await backend.get("/api/v3/user/whoami")).status).toBe(401);
  expect((await backend.get("/")).json._links).not.toHaveProperty("ec:account");
});

test.each([
  ["loses admin", (path, { definition }) => backend.put(path, { ...definition, admin: false })],
  ["is deleted", (path) => backend.delete(path)],
  [
    "gets a new secret",
    (path, { definition }) => backend.put(path, { ...definition, secret: randomUUID() }),
  ],
])("a client that %s loses access at once", async (_, change) => {
  const other = await newBackend(foyer);
  const [{ invite }] = (await other.post("/invite", { permissions: ["*"] })).json._embedded[
    "ec:invite"
  ];
  await change(`/client?clientID=${other.clientID}`, other);
  expectProblem(await other.get("/account"), 401, 1401);
  const person = { email: newEmail(), password: PASSWORD, invite };
  expect((await foyer.postJson("/auth/signup?clientID=shop", person)).status).toBe(403);
});

test("the audit log names the client, also where it changes another", async () => {
  const other = await newBackend(foyer);
  await other.post("/client", { clientID: "made-by-backend" });
  await other.post("/account", { email: newEmail() });
  const { text } = await (await adminBrowser(foyer)).get(`/admin/audit?clientID=${other.clientID}`);
  const rows = text.split("<tr>").filter((row) => row.includes(`The client ${other.clientID} `));
  expect(rows).toEqual([
    expect.stringContaining("created the account"),
    expect.stringMatching(/created the client .*made-by-backend/s),
  ]);
});

test("it is exempt from the rate limits, and from strict mode's rules for people", async () => {
  const env = { FOYER_URL: foyer.url, FOYER_STRICT: "on" };
  const strict = await addNode(foyer, env, 11 * MINUTE);
  const admin = await newAdmin(foyer);
  await enrolTotp(foyer, admin.token);
  const stale = callerWith(strict, admin.token);
  const root = { email: newEmail(), permissions: ["*"] };
  const { accountID } = (await backend.post("/auth/account", { permissions: ["*"] })).json;
  for (const answer of [
    await stale.post("/account", root),
    await stale.post(`/account/tokens?accountID=${accountID}`),
  ]) {
    expectProblem(answer, 401, 1402, "fresh_sign_in_required");
  }
  expect((await stale.post("/account", { email: newEmail() })).status).toBe(201);

  const node = await addNode(foyer, env);
  node.core.rateLimits = createRateLimits(true);
  await times(100, () => node.core.rateLimits.count("sign-up", { ipAddress: "127.0.0.1" }));
  expectProblem(await node.postJson("/auth/account", {}), 429, 1451);
  expect((await callerWith(node, backend.token).post("/auth/account")).status).toBe(201);
  expect((await callerWith(node, backend.token).post("/account", root)).status).toBe(201);
});

describe("a token that is bound to a key", () => {
  let prover;
  let token;
  const send = (proof, path = "/account?size=1") =>
    foyer.get(path, { authorization: `DPoP ${token}`, ...(proof && { dpop: proof }) });
  beforeAll(async () => {
    prover = await newProver(foyer);
    token = await backend.newToken({}, { dpop: await prover.prove("POST", "/oidc/token") });
  });

  test("is no bearer token, and a bearer token is no bound one", async () => {
    const dpop = await prover.prove("GET", "/account", token);
    expectProblem(await foyer.get("/account", { ...bearer(token), dpop }), 401, 1401);
    expectProblem(await callerWith(foyer, token).post("/auth/account"), 401, 1401);
    const unbound = {
      authorization: `DPoP ${backend.token}`,
      dpop: await prover.prove("GET", "/account", backend.token),
    };
    expectProblem(await foyer.get("/account", unbound), 401, 1401);
    expect((await send(dpop)).status).toBe(200);
  });

  test("takes only a proof of its key, for this very request", async () => {
    const wrong = (claims, header) => prover.prove("GET", "/account", token, claims, header);
    const now = Math.floor(foyer.clock.now() / 1000);
    for (const [proof, cause] of [
      [undefined, "is missing"],
      ["a.b.c", "one JWT"],
      [await wrong({}, { typ: "JWT" }), "one JWT"],
      [await wrong({}, { jwk: { kty: "EC" } }), "one JWT"],
      [await wrong({}, { jwk: (await newProver(foyer)).jwk }), "one JWT"],
      [await (await newProver(foyer)).prove("GET", "/account", token), "its key"],
      [await wrong({ htm: "PUT" }), "htm"],
      [await wrong({ htu: `${foyer.url}/client` }), "htu"],
      [await wrong({ htu: "https://other.example/account" }), "htu"],
      [await wrong({ iat: now - 301 }), "iat"],
      [await wrong({ iat: now + 301 }), "iat"],
      [await wrong({ iat: undefined }), "iat"],
      [await prover.prove("GET", "/account", backend.token), "ath"],
      [await wrong({ jti: 1 }), "jti"],
    ]) {
      const answer = await send(proof);
      expectProblem(answer, 401, 1401);
      expect(answer.json.detail).toContain(cause);
      expect(answer.headers.get("www-authenticate")).toMatch(/^DPoP error="invalid_dpop_proof"/);
    }
  });
});
