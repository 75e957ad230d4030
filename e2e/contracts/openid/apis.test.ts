import { createRemoteJWKSet, decodeProtectedHeader, jwtVerify } from "jose";
import * as client from "openid-client";
import { describe, expect, test } from "vitest";
import {
  registerClient,
  removeClient,
  replaceClient,
} from "../../../src/core/features/administration/manage-clients.ts";
import { createGroup, setGroups } from "../../../src/core/features/administration/manage-groups.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { bearer, claimsOf } from "../../support/api.ts";
import {
  API_CLIENTS,
  asClient,
  BILLING,
  edit,
  itemsOn,
  ORDERS,
  signInDevice,
} from "../../support/apis.ts";
import { addNode, installForTest, startFoyer, useFoyer } from "../../support/foyer.ts";
import { OPENID_SECRET, openIdClients, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import { signedInBrowser } from "../../support/session.ts";

const PAYROLL = "urn:example:payroll";
const machine = { secret: OPENID_SECRET, clientCredentials: true };
const foyer = useFoyer({}, [
  ...openIdClients(),
  ...API_CLIENTS,
  { clientID: "payroll", resource: PAYROLL, allowedGroups: ["hr"] },
  {
    clientID: "intranet",
    secret: OPENID_SECRET,
    redirectURIs: [REDIRECT_URI],
    resources: { [PAYROLL]: true, [ORDERS]: ["orders:read"] },
    tokenLifetime: 90,
  },
  { clientID: "broad", ...machine, resources: [ORDERS] },
  { clientID: "refunder", ...machine, resources: { [ORDERS]: ["orders:refund"] } },
]);

const ALL = "openid email orders:read orders:refund";
const scopesOf = ({ access_token }) => claimsOf(access_token).scope?.split(" ").sort();
const introspect = ({ access_token }) => asClient(foyer, "orders").introspect(access_token);

async function signedIn(more = {}, person = {}) {
  const [app, browser] = [await relyingParty(foyer, "store"), await signedInBrowser(foyer, person)];
  return {
    app,
    browser,
    tokens: await app.signIn(browser, { resource: ORDERS, scope: ALL, ...more }),
  };
}

async function errorOf(clientID, browser, more) {
  const { path } = await (await relyingParty(foyer, clientID)).begin(more);
  return (await browser.follow(browser.get(path))).sent.error;
}

async function joinNewGroup(person, name) {
  const { group } = await createGroup(foyer.core, OPERATOR, name);
  await setGroups(foyer.core, OPERATOR, person.id, (ids) => [...ids, group.id]);
  return group;
}

test("a code for a resource gives an RFC 9068 token, and so does each refresh", async () => {
  const { app, browser, tokens } = await signedIn({}, { permissions: ["refunds", "other"] });
  await joinNewGroup(browser, "Support");
  const keys = createRemoteJWKSet(new URL(`${foyer.url}/.well-known/jwks.json`));
  const expected = { issuer: foyer.url, audience: ORDERS, typ: "at+jwt", algorithms: ["RS256"] };

  for (const [given, groups] of [
    [tokens, []],
    [await app.refresh(tokens), ["Support"]],
  ]) {
    const { payload } = await jwtVerify(given.access_token, keys, expected);
    expect(payload).toMatchObject({
      aud: ORDERS,
      sub: browser.id,
      client_id: "store",
      scope: "orders:read orders:refund",
      permissions: ["refunds", "other"],
      groups,
      exp: payload.iat + 600,
    });
    expect(given.claims().email).toBe(browser.email);
  }
});

test("without a resource the token is opaque, and has no API's scopes", async () => {
  const { app, browser, tokens } = await signedIn({ resource: undefined });
  expect(tokens.access_token).not.toContain(".");
  expect(tokens.scope).toBe("openid email");
  expect((await app.userInfo(tokens)).email).toBe(browser.email);
});

test("audience stands for resource, and a slash that a URL parser adds changes nothing", async () => {
  const { app, tokens } = await signedIn({
    resource: undefined,
    audience: `${BILLING}/`,
    scope: "openid invoices",
  });
  expect(claimsOf(tokens.access_token)).toMatchObject({ aud: BILLING, scope: "invoices" });
  expect(tokens.expires_in).toBe(120);
  const again = await client.refreshTokenGrant(app.config, tokens.refresh_token, {
    audience: `${BILLING}/`,
  });
  expect(claimsOf(again.access_token).aud).toBe(BILLING);
});

test("one sign-in serves two APIs, with a token for each and none for a third", async () => {
  const [app, browser] = [await relyingParty(foyer, "store"), await signedInBrowser(foyer)];
  const { path, finish } = await app.begin({
    resource: ORDERS,
    scope: "openid orders:read invoices",
  });
  const { location } = await browser.follow(browser.get(`${path}&resource=${BILLING}`));
  const tokens = await finish(location, undefined, { resource: ORDERS });
  expect(scopesOf(tokens)).toEqual(["orders:read"]);

  const refresh = (more) => client.refreshTokenGrant(app.config, tokens.refresh_token, more);
  expect(scopesOf(await refresh({}))).toEqual(["orders:read"]);
  await expect(refresh({ resource: PAYROLL })).rejects.toMatchObject({ error: "invalid_target" });
  expect(scopesOf(await refresh({ resource: BILLING }))).toEqual(["invoices"]);
});

test("a code that was refused is not used up, and one that was traded is", async () => {
  const [app, browser] = [await relyingParty(foyer, "store"), await signedInBrowser(foyer)];
  const { path, finish } = await app.begin({ resource: ORDERS, scope: "openid orders:read" });
  const { location } = await browser.follow(browser.get(path));
  const trade = (resource) => finish(location, undefined, { resource });
  await expect(trade(PAYROLL)).rejects.toMatchObject({ error: "invalid_target" });
  expect(scopesOf(await trade(ORDERS))).toEqual(["orders:read"]);
  await expect(trade(ORDERS)).rejects.toMatchObject({ error: "invalid_grant" });
});

test("a resource that the client may not use is invalid_target in every grant", async () => {
  const browser = await signedInBrowser(foyer);
  for (const resource of [
    PAYROLL,
    "https://unknown.example",
    foyer.url,
    "orders",
    `${ORDERS}#x`,
    `${ORDERS}\0`,
  ]) {
    const device = await asClient(foyer, "store").post("/oidc/device-authorization", { resource });
    expect(
      [
        await errorOf("store", browser, { resource }),
        await errorOf("store", browser, { audience: resource }),
        device.json.error,
        (await asClient(foyer, "nightly").ownToken({ resource })).error,
      ],
      resource,
    ).toEqual(Array(4).fill("invalid_target"));
  }
  expect(await errorOf("wiki", browser, { resource: ORDERS })).toBe("invalid_target");
  const { app, tokens } = await signedIn({ resource: undefined });
  await expect(
    client.refreshTokenGrant(app.config, tokens.refresh_token, { resource: ORDERS }),
  ).rejects.toMatchObject({ error: "invalid_target" });
});

test("a Foyer without APIs passes over both parameters, unless it is strict", async () => {
  const plain = await startFoyer(
    {},
    await installForTest([{ clientID: "robot", ...machine, secret: OPENID_SECRET.repeat(2) }]),
  );
  const fields = {
    grant_type: "client_credentials",
    client_id: "robot",
    client_secret: OPENID_SECRET.repeat(2),
    audience: "anything",
    resource: plain.url,
  };
  expect((await plain.postForm("/oidc/token", fields)).json.access_token).toMatch(/^[\w-]+$/);
  const strict = await addNode(plain, { FOYER_STRICT: "on" });
  expect((await strict.postForm("/oidc/token", fields)).json.error).toBe("invalid_target");
});

describe("a scope with a permission", () => {
  test("goes to no account without it, not even to an administrator", async () => {
    const { browser, tokens } = await signedIn({}, { permissions: ["*"] });
    expect(scopesOf(tokens)).toEqual(["orders:read"]);
    const alone = { resource: ORDERS, scope: "orders:refund", nonce: undefined };
    expect(await errorOf("store", browser, alone)).toBe("access_denied");
    expect(await errorOf("store", browser, { ...alone, scope: "unknown" })).toBe("invalid_scope");
  });

  test("comes with a group, and is gone at the next refresh or introspection", async () => {
    const [app, browser] = [await relyingParty(foyer, "store"), await signedInBrowser(foyer)];
    const { id } = await joinNewGroup(browser, "Refunders");
    await foyer.db("account_groups").where({ id }).update({ permissions: '["refunds"]' });
    const tokens = await app.signIn(browser, { resource: ORDERS, scope: ALL });
    expect(await introspect(tokens)).toMatchObject({
      scope: "orders:read orders:refund",
      permissions: ["refunds"],
      groups: ["Refunders"],
    });

    await setGroups(foyer.core, OPERATOR, browser.id, () => []);
    expect(await introspect(tokens)).toMatchObject({ scope: "orders:read", permissions: [] });
    expect(scopesOf(await app.refresh(tokens))).toEqual(["orders:read"]);
  });
});

test("a client has only its listed scopes, by default all of them, and no longer than its grant", async () => {
  const [app, browser] = [await relyingParty(foyer, "intranet"), await signedInBrowser(foyer)];
  for (const scope of ["orders:read orders:write", undefined]) {
    const tokens = await app.signIn(browser, { resource: ORDERS, scope, nonce: undefined });
    expect(scopesOf(tokens)).toEqual(["orders:read"]);
    expect(tokens.expires_in).toBeLessThanOrEqual(90);
  }
});

test("an API's own limits hold at the sign-in and at each refresh", async () => {
  const [app, browser] = [await relyingParty(foyer, "intranet"), await signedInBrowser(foyer)];
  const { path } = await app.begin({ resource: PAYROLL });
  expect((await browser.follow(browser.get(path))).status).toBe(403);

  await joinNewGroup(browser, "HR");
  const tokens = await app.signIn(browser, { resource: PAYROLL });
  expect(await app.isActive(tokens.access_token)).toBe(true);
  await setGroups(foyer.core, OPERATOR, browser.id, () => []);
  expect(await app.isActive(tokens.access_token)).toBe(false);
  await expect(app.refresh(tokens)).rejects.toMatchObject({ error: "invalid_grant" });
});

test("of several APIs, the page names the one that turns the account away", async () => {
  const [app, browser] = [await relyingParty(foyer, "intranet"), await signedInBrowser(foyer)];
  const { path } = await app.begin({ resource: ORDERS, audience: PAYROLL });
  const { text } = await browser.follow(browser.get(path));
  expect(text).toContain("does not have access to payroll");
  expect(text).not.toContain("Orders");
});

test("a device is told what it asks of the API, and gets a token for it", async () => {
  const browser = await signedInBrowser(foyer);
  const asked = { audience: ORDERS, scope: "openid orders:write" };
  const { page, tokens } = await signInDevice(foyer, "store", browser, asked);
  expect(itemsOn(page)).toEqual(["Place <orders>"]);
  expect(claimsOf(tokens.access_token)).toMatchObject({
    aud: ORDERS,
    sub: browser.id,
    scope: "orders:write",
  });
});

describe("client credentials", () => {
  const tokenOf = (clientID, more) =>
    asClient(foyer, clientID).ownToken({ resource: ORDERS, ...more });

  test("give a token whose subject is the client", async () => {
    const tokens = await tokenOf("nightly", { scope: "orders:read orders:write" });
    const claims = {
      aud: ORDERS,
      sub: "nightly",
      client_id: "nightly",
      scope: "orders:read",
      permissions: [],
      groups: [],
    };
    expect(decodeProtectedHeader(tokens.access_token)).toMatchObject({
      typ: "at+jwt",
      alg: "RS256",
    });
    expect(claimsOf(tokens.access_token)).toMatchObject(claims);
    expect(await introspect(tokens)).toMatchObject({ active: true, ...claims });
    expect((await tokenOf("nightly", { scope: "orders:write" })).error).toBe("invalid_scope");
  });

  test("have a scope with a permission only where it is named for them", async () => {
    expect(scopesOf(await tokenOf("broad"))).toEqual(["orders:read", "orders:write"]);
    expect((await tokenOf("broad", { scope: "orders:refund" })).error).toBe("invalid_scope");
    expect(claimsOf((await tokenOf("refunder")).access_token)).toMatchObject({
      scope: "orders:refund",
      permissions: ["refunds"],
    });
  });

  test("end with a new secret, with the client, and with its API", async () => {
    const api = { clientID: "stock", resource: "https://stock.example/" };
    const definition = { clientID: "counter", ...machine, resources: [api.resource] };
    await registerClient(foyer.core, OPERATOR, api);
    await registerClient(foyer.core, OPERATOR, definition);
    const { access_token } = await tokenOf("counter", { resource: "https://STOCK.example" });
    const isActive = async () => (await asClient(foyer, "wiki").introspect(access_token)).active;
    const change = (more) =>
      replaceClient(foyer.core, OPERATOR, "counter", { ...definition, ...more });

    for (const more of [{ secret: "another" }, { resources: [] }, { clientCredentials: false }]) {
      await change({});
      expect(await isActive()).toBe(true);
      await change(more);
      expect(await isActive()).toBe(false);
    }
    await change({});
    await removeClient(foyer.core, OPERATOR, "stock");
    expect(await isActive()).toBe(false);
  });
});

describe("introspection", () => {
  test("sees a block at once, on every node", async () => {
    const { browser, tokens } = await signedIn();
    const other = asClient(await addNode(foyer, { FOYER_URL: foyer.url }), "orders");
    const { jti, iat, exp } = claimsOf(tokens.access_token);
    expect(await other.introspect(tokens.access_token)).toEqual({
      ...{ active: true, token_type: "Bearer", iss: foyer.url, aud: ORDERS, jti, iat, exp },
      ...{ sub: browser.id, client_id: "store", scope: "orders:read", permissions: [], groups: [] },
    });
    await edit(foyer, browser, { state: "blocked" });
    expect(await other.introspect(tokens.access_token)).toEqual({ active: false });
  });

  test("sees a revocation by the token's own client, and only by that", async () => {
    const machines = [0, 1].map(() => asClient(foyer, "nightly").ownToken({ resource: ORDERS }));
    const [own, spared] = await Promise.all(machines);
    const [first, second] = [(await signedIn()).tokens, (await signedIn()).tokens];
    for (const [clientID, tokens, token] of [
      ["nightly", own, own.access_token],
      ["store", first, first.access_token],
      ["store", second, second.refresh_token],
    ]) {
      await asClient(foyer, "wiki").post("/oidc/revoke", { token });
      expect((await introspect(tokens)).active).toBe(true);
      expect((await asClient(foyer, clientID).post("/oidc/revoke", { token })).status).toBe(200);
      expect(await introspect(tokens)).toEqual({ active: false });
    }
    expect((await introspect(spared)).active).toBe(true);
  });

  test("knows no forged or expired token, and tells neither another API nor a third party", async () => {
    const token = (await signedIn()).tokens.access_token;
    const [header, , signature] = token.split(".");
    const encode = (json) => Buffer.from(JSON.stringify(json)).toString("base64url");
    const widened = encode({ ...claimsOf(token), scope: "orders:refund" });
    const later = await addNode(
      foyer,
      { FOYER_URL: foyer.url },
      Date.now() - foyer.clock.now() + 601_000,
    );
    const answers = await Promise.all([
      asClient(foyer, "orders").introspect(`${header}.${widened}.${signature}`),
      asClient(foyer, "orders").introspect(`${encode({ alg: "none", typ: "at+jwt" })}.${widened}.`),
      asClient(later, "orders").introspect(token),
      asClient(foyer, "billing").introspect(token),
      asClient(foyer, "partner").introspect(token),
    ]);
    expect(answers).toEqual(Array(5).fill({ active: false }));
  });
});

test("a token for an API opens neither userinfo nor the account", async () => {
  const { browser, tokens } = await signedIn();
  const disguised = `jwt~${tokens.access_token.replaceAll(".", "~")}`;
  for (const token of [tokens.access_token, disguised]) {
    expect((await foyer.get("/oidc/userinfo", bearer(token))).status).toBe(401);
    expect((await foyer.readAccount({ id: browser.id, token })).status).toBe(401);
  }
});
