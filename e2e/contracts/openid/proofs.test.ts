import { createHash, randomUUID } from "node:crypto";
import { calculateJwkThumbprint, exportJWK, generateKeyPair, SignJWT } from "jose";
import * as client from "openid-client";
import { describe, expect, test } from "vitest";
import { bearer, claimsOf, pathOf, tally, times } from "../../support/api.ts";
import { API_CLIENTS, asClient, ORDERS } from "../../support/apis.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { OPENID_SECRET, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import { formOn, newBrowser, signedInBrowser } from "../../support/session.ts";

const [own, other] = [await generateKeyPair("ES256"), await generateKeyPair("ES256")];
const jwk = await exportJWK(own.publicKey);
const both = { redirectURIs: [REDIRECT_URI], clientCredentials: true, resources: [ORDERS] };
const foyer = useFoyer({}, [
  ...API_CLIENTS,
  { clientID: "spa", redirectURIs: [REDIRECT_URI], resources: [ORDERS], requireDPoP: true },
  { clientID: "bound", ...both, secret: OPENID_SECRET, requireDPoP: true },
  { clientID: "pusher", ...both, secret: OPENID_SECRET, requirePAR: true },
  { clientID: "keyed", ...both, jwks: { keys: [jwk] } },
  { clientID: "moving", ...both, jwks: { keys: [jwk] }, secret: OPENID_SECRET },
]);

/** The statuses of one request that is sent six times at once, to two nodes under one address. */
async function replayed(send) {
  const second = await addNode(foyer, { FOYER_URL: foyer.url });
  return tally((await times(6, (n) => send(n % 2 ? foyer : second))).map(({ status }) => status));
}

describe("DPoP", () => {
  const proof = (path, claims) =>
    new SignJWT({ htm: "POST", htu: foyer.url + path, jti: randomUUID(), ...claims })
      .setProtectedHeader({ alg: "ES256", typ: "dpop+jwt", jwk })
      .setIssuedAt()
      .sign(own.privateKey);
  const fields = {
    grant_type: "client_credentials",
    client_id: "bound",
    client_secret: OPENID_SECRET,
  };

  async function signIn(more) {
    const [app, browser] = [await relyingParty(foyer, "spa"), await signedInBrowser(foyer)];
    const { path, finish } = await app.begin(more);
    const { location } = await browser.follow(browser.get(path));
    await expect(finish(location)).rejects.toMatchObject({ status: 400 });
    const DPoP = client.getDPoPHandle(app.config, own);
    return { app, DPoP, tokens: await finish(location, undefined, undefined, { DPoP }) };
  }

  test("is named as the cause where it is required and missing", async () => {
    expect((await foyer.postForm("/oidc/token", fields)).json).toEqual({
      error: "invalid_grant",
      error_description: expect.stringContaining("has to send a proof in the DPoP header"),
    });
  });

  test("binds an API's token and a public client's refresh token to the key", async () => {
    const { app, DPoP, tokens } = await signIn({ resource: ORDERS });
    const cnf = { jkt: await calculateJwkThumbprint(jwk) };
    expect([tokens.token_type, claimsOf(tokens.access_token).cnf]).toEqual(["dpop", cnf]);
    expect(await asClient(foyer, "orders").introspect(tokens.access_token)).toMatchObject({
      token_type: "DPoP",
      cnf,
    });

    const refresh = (handle) =>
      client.refreshTokenGrant(app.config, tokens.refresh_token, undefined, { DPoP: handle });
    await expect(refresh(client.getDPoPHandle(app.config, other))).rejects.toMatchObject({
      error: "invalid_grant",
    });
    expect(claimsOf((await refresh(DPoP)).access_token).cnf).toEqual(cnf);
  });

  test("userinfo takes a bound token only with a proof, and each proof once", async () => {
    const token = (await signIn()).tokens.access_token;
    expect((await foyer.get("/oidc/userinfo", bearer(token))).status).toBe(401);
    const ath = createHash("sha256").update(token).digest("base64url");
    const headers = {
      authorization: `DPoP ${token}`,
      dpop: await proof("/oidc/userinfo", { htm: "GET", ath }),
    };
    expect(await replayed((node) => node.get("/oidc/userinfo", headers))).toEqual({
      200: 1,
      401: 5,
    });
  });

  test("a proof at the token endpoint works once, and only there", async () => {
    const misdirected = { dpop: await proof("/oidc/userinfo") };
    expect((await foyer.postForm("/oidc/token", fields, misdirected)).json.error).toBe(
      "invalid_dpop_proof",
    );
    expect((await foyer.postForm("/oidc/token", fields)).status).toBe(400);
    const headers = { dpop: await proof("/oidc/token") };
    expect(await replayed((node) => node.postForm("/oidc/token", fields, headers))).toEqual({
      200: 1,
      400: 5,
    });
  });
});

describe("a pushed authorization request", () => {
  async function push(more) {
    const app = await relyingParty(foyer, "pusher");
    const { path, parameters, finish } = await app.begin(more);
    const { href } = await client.buildAuthorizationUrlWithPAR(app.config, parameters);
    return { plain: path, path: pathOf(href), finish };
  }

  test("is demanded, leads through a sign-in, and cannot be added to", async () => {
    const { plain, path, finish } = await push({ audience: ORDERS, scope: "openid orders:read" });
    const [browser, { email, password }] = [newBrowser(foyer), await foyer.newAccount()];
    expect((await browser.get(plain)).sent.error).toBe("invalid_request");

    const page = await browser.follow(browser.get(`${path}&scope=orders:write`));
    const tokens = await finish(
      (await browser.follow(browser.post(formOn(page), { email, password }))).location,
    );
    expect(claimsOf(tokens.access_token)).toMatchObject({ aud: ORDERS, scope: "orders:read" });

    const hinted = await push({ id_token_hint: tokens.id_token, prompt: "none" });
    const { location } = await browser.get(`${hinted.path}&resource=${ORDERS}`);
    expect((await hinted.finish(location)).access_token).not.toContain(".");
  });

  test("gives one code, however many nodes get it at once", async () => {
    const [{ path }, browser] = [await push(), await signedInBrowser(foyer)];
    const cookie = [...browser.cookies].map((pair) => pair.join("=")).join("; ");
    const send = async (node) => ({
      status: Boolean((await node.get(path, { cookie })).sent?.code),
    });
    expect(await replayed(send)).toEqual({ true: 1, false: 5 });
  });

  test("is checked and bounded when it is pushed", async () => {
    await expect(push({ resource: "https://unknown.example" })).rejects.toMatchObject({
      error: "invalid_target",
    });
    await expect(push({ state: "x".repeat(9000) })).rejects.toMatchObject({
      error: "invalid_request",
    });
  });
});

describe("private_key_jwt", () => {
  const assertionOf = async (claims, key = own.privateKey) => ({
    grant_type: "client_credentials",
    client_assertion_type: "urn:ietf:params:oauth:client-assertion-type:jwt-bearer",
    client_assertion: await new SignJWT({
      ...{ iss: "keyed", sub: "keyed", aud: foyer.url, jti: randomUUID() },
      ...{ exp: Math.floor(Date.now() / 1000) + 60, ...claims },
    })
      .setProtectedHeader({ alg: "ES256" })
      .sign(key),
  });

  test("authenticates a client in every grant, beside its secret if it has one", async () => {
    const browser = await signedInBrowser(foyer);
    const byKey = client.PrivateKeyJwt(own.privateKey);
    for (const [clientID, authentication] of [
      ["keyed", byKey],
      ["moving", byKey],
      ["moving", undefined],
    ]) {
      const app = await relyingParty(foyer, clientID, { authentication });
      const tokens = await app.refresh(await app.signIn(browser));
      const machines = await client.clientCredentialsGrant(app.config, { resource: ORDERS });
      expect([
        await app.isActive(tokens.access_token),
        await app.isActive(machines.access_token),
      ]).toEqual([true, true]);
    }
  });

  test("refuses another key, audience or lifetime, and no proof at all", async () => {
    for (const fields of [
      await assertionOf({}, other.privateKey),
      await assertionOf({ aud: "https://elsewhere.example" }),
      await assertionOf({ exp: 1 }),
      await assertionOf({ exp: 1e300 }),
      { grant_type: "client_credentials", client_id: "keyed" },
      { grant_type: "client_credentials", client_id: "keyed", client_secret: OPENID_SECRET },
    ]) {
      expect((await foyer.postForm("/oidc/token", fields)).json.error).toBe("invalid_client");
    }
  });

  test("takes an assertion once, across nodes", async () => {
    const fields = await assertionOf({});
    expect(await replayed((node) => node.postForm("/oidc/token", fields))).toEqual({
      200: 1,
      401: 5,
    });
  });
});
