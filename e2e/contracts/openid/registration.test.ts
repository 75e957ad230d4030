import { exportJWK, generateKeyPair } from "jose";
import * as client from "openid-client";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { sweep } from "../../../src/core/features/installation/sweep.ts";
import { createRateLimits } from "../../../src/core/services/throttle/rate-limits.ts";
import { DAY, MINUTE } from "../../../src/platform/clock.ts";
import { createPublicFetch } from "../../../src/platform/public-fetch.ts";
import { claimsOf, from, PASSWORD, tally, times } from "../../support/api.ts";
import { API_CLIENTS, BILLING, edit, ORDERS, signInWithConsent } from "../../support/apis.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { relyingParty } from "../../support/openid.ts";
import { startPublicSite } from "../../support/public-site.ts";
import { headingOf, linkOn, NAVIGATION, signedInBrowser } from "../../support/session.ts";

const foyer = useFoyer({ FOYER_CLIENT_REGISTRATION: "open" }, API_CLIENTS);

const BACK = "https://agent.example/back";
const METADATA = {
  client_name: "Agent",
  redirect_uris: [BACK],
  token_endpoint_auth_method: "none",
};
const READ = { resource: ORDERS, scope: "openid orders:read" };

let site;
beforeAll(async () => {
  site = await startPublicSite();
  foyer.core.fetchPublic = createPublicFetch(site.network);
});
afterAll(() => site.stop());

const register = (more, node = foyer, headers = {}) =>
  node.postJson("/oidc/register", { ...METADATA, ...more }, headers);
const appOf = (clientID, authentication = client.None(), node = foyer) =>
  relyingParty(node, clientID, { authentication, redirectUri: BACK });
const registered = async (more) => appOf((await register(more)).json.client_id);
const open = async (app, browser, more, init) =>
  browser.follow(browser.get((await app.begin(more)).path, init));

test("it is off by default, and turning it off ends what it let in", async () => {
  const discovery = async (node) =>
    (await node.get("/.well-known/oauth-authorization-server")).json;
  expect(await discovery(foyer)).toMatchObject({
    registration_endpoint: `${foyer.url}/oidc/register`,
    client_id_metadata_document_supported: true,
  });
  const [app, browser] = [await registered(), await signedInBrowser(foyer)];
  const { refresh_token } = await signInWithConsent(app, browser, READ);

  const closed = await addNode(foyer, { FOYER_CLIENT_REGISTRATION: undefined });
  closed.core.fetchPublic = foyer.core.fetchPublic;
  expect(JSON.stringify(await discovery(closed))).not.toMatch(/registration|metadata_document/);
  expect((await register({}, closed)).status).toBe(404);
  const { client_id } = app.config.clientMetadata();
  const refreshed = await closed.postForm("/oidc/token", {
    grant_type: "refresh_token",
    refresh_token,
    client_id,
  });
  expect(refreshed.json.error).toBe("invalid_client");
  const asked = await closed.get(
    "/oidc/authorize?client_id=https://agent.example/off&response_type=code",
  );
  expect([asked.status, site.asked.includes("/off")]).toEqual([400, false]);
});

test("a registered client is a third party, whatever it says of itself", async () => {
  const claimed = {
    ...{
      client_id: "store",
      admin: true,
      thirdParty: false,
      foyer: { admin: true },
      resources: [BILLING],
    },
    grant_types: ["authorization_code", "client_credentials"],
    logo_uri: "https://agent.example/logo.png",
    backchannel_logout_uri: "https://agent.example/logout",
    client_name: "<b>Foyer\u202e</b>",
    redirect_uris: [BACK, "https://bücher.example/back"],
    token_endpoint_auth_method: undefined,
  };
  const { status, json, headers } = await register(claimed);
  expect([status, headers.get("cache-control")]).toEqual([201, "no-store"]);
  expect(json).toMatchObject({
    grant_types: ["authorization_code", "refresh_token"],
    token_endpoint_auth_method: "client_secret_basic",
  });
  const app = await appOf(json.client_id, client.ClientSecretBasic(json.client_secret));
  const browser = await signedInBrowser(foyer, { permissions: ["*"] });

  const page = await open(app, browser, READ);
  expect(headingOf(page)).toBe("Allow <b>Foyer</b> to use your account?");
  expect(page.text).toMatch(/agent\.example.*xn--bcher-kva\.example.*nobody has checked it/s);
  expect(page.text).not.toMatch(/<b>|logo\.png/);
  const tokens = await signInWithConsent(app, browser, READ);
  expect(claimsOf((await app.refresh(tokens)).access_token)).toMatchObject({
    client_id: json.client_id,
    permissions: [],
  });
  expect((await browser.get("/account?section=apps")).text).not.toContain("app@");

  for (const resource of [BILLING, foyer.url]) {
    expect((await open(app, browser, { resource })).sent.error).toBe("invalid_target");
  }
  const withoutPkce = { code_challenge: undefined, code_challenge_method: undefined };
  expect((await open(app, browser, withoutPkce)).sent.error).toBe("invalid_request");
  await expect(client.clientCredentialsGrant(app.config)).rejects.toMatchObject({
    error: "unauthorized_client",
  });
  const credentials = { email: browser.email, password: PASSWORD };
  expect((await foyer.postJson(`/auth/login?clientID=${json.client_id}`, credentials)).status).toBe(
    404,
  );
  expect(JSON.stringify(await foyer.db("self_registered_clients"))).not.toContain(
    json.client_secret,
  );
});

test.each([
  [{ redirect_uris: undefined }, "invalid_redirect_uri", "redirect_uris must be a list"],
  [{ redirect_uris: [] }, "invalid_redirect_uri", "must contain at least one URI"],
  [
    { redirect_uris: [BACK, "http://agent.example/"] },
    "invalid_redirect_uri",
    "redirect_uris.1 must be https",
  ],
  [{ redirect_uris: ["http://localhost.agent.example/"] }, "invalid_redirect_uri", "must be https"],
  [{ redirect_uris: ["javascript://%0aalert(1)"] }, "invalid_redirect_uri", "custom scheme"],
  [{ redirect_uris: ["x-safari-https://agent.example/"] }, "invalid_redirect_uri", "custom scheme"],
  [{ redirect_uris: [`${BACK}#x`] }, "invalid_redirect_uri", "fragment"],
  [{ redirect_uris: Array(11).fill(BACK) }, "invalid_redirect_uri", "at most 10"],
  [
    { redirect_uris: Array(10).fill(BACK.padEnd(1500, "x")) },
    "invalid_client_metadata",
    "10000 bytes",
  ],
  [
    { client_name: "x".repeat(101) },
    "invalid_client_metadata",
    "client_name must have at most 100",
  ],
  [
    { grant_types: ["client_credentials"] },
    "invalid_client_metadata",
    "must include authorization_code",
  ],
  [{ response_types: ["token"] }, "invalid_client_metadata", "must include code"],
  [
    { token_endpoint_auth_method: "private_key_jwt" },
    "invalid_client_metadata",
    "jwks or jwks_uri",
  ],
  [{ jwks_uri: "http://agent.example/keys" }, "invalid_client_metadata", "jwks_uri must be https"],
])("%j is refused", async (more, error, cause) => {
  const { status, json } = await register(more);
  expect({ status, ...json }).toEqual({
    status: 400,
    error,
    error_description: expect.stringContaining(cause),
  });
});

test("it takes JSON of a bounded size, from any site", async () => {
  const statuses = [
    await foyer.postForm("/oidc/register", { redirect_uris: BACK }),
    await foyer.post("/oidc/register", "application/json", "[1"),
    await register({ software_statement: "x".repeat(70_000) }),
    await foyer.get("/oidc/register"),
  ].map(({ status }) => status);
  expect(statuses).toEqual([400, 400, 413, 405]);
  const headers = { origin: "http://localhost:6274", "access-control-request-method": "POST" };
  const preflight = await foyer.request("/oidc/register", { method: "OPTIONS", headers });
  expect(preflight.headers.get("access-control-allow-origin")).toBe("*");
});

test("a faulty request does not lead a browser to a stranger's site", async () => {
  const [app, browser] = [await registered(), await signedInBrowser(foyer)];
  for (const more of [
    { scope: "unknown", nonce: undefined },
    { prompt: "none" },
    { resource: BILLING, response_mode: "form_post" },
  ]) {
    const { status, text } = await open(app, browser, more, { headers: NAVIGATION });
    expect([status, text.includes("agent.example")]).toEqual([400, false]);
  }
  const navigating = await signedInBrowser(foyer, { headers: NAVIGATION });
  const refused = await open(app, navigating, {
    resource: ORDERS,
    scope: "orders:refund",
    nonce: undefined,
  });
  expect([refused.status, refused.text.includes("Agent")]).toEqual([403, false]);
  const back = await navigating.follow(navigating.get(linkOn(refused, "Back to agent.example")));
  expect(back.sent.error).toBe("access_denied");
});

describe("a client ID metadata document", () => {
  function publish(path, more = {}) {
    const client_id = `https://agent.example${path}`;
    site.pages.set(path, { ...METADATA, client_id, ...more });
    return client_id;
  }
  const fetchesOf = (path) => site.asked.filter((one) => one === path).length;

  test("is fetched once, and again when a sign-in finds it stale", async () => {
    const [app, browser] = [await appOf(publish("/one.json")), await signedInBrowser(foyer)];
    const tokens = await signInWithConsent(app, browser, READ);
    expect(claimsOf(tokens.access_token).client_id).toBe("https://agent.example/one.json");
    await app.signIn(browser, READ);

    publish("/one.json", { redirect_uris: ["http://127.0.0.1/back"] });
    const later = await addNode(foyer, {}, 11 * MINUTE);
    later.core.fetchPublic = foyer.core.fetchPublic;
    const there = await appOf("https://agent.example/one.json", client.None(), later);
    await there.refresh(tokens);
    expect(fetchesOf("/one.json")).toBe(1);
    expect((await later.get((await there.begin()).path)).text).toContain("redirect_uri");
    expect(fetchesOf("/one.json")).toBe(2);
  });

  test.each([
    ["/other", { client_id: "https://agent.example/one.json" }, "its own URL"],
    ["/secret", { token_endpoint_auth_method: "client_secret_post" }, "cannot use a client secret"],
    ["/plain", { redirect_uris: ["http://agent.example/"] }, "redirect_uris.0 must be https"],
    ["/text", (response) => response.end("<html>"), "is not JSON"],
    ["/moved", (response) => response.writeHead(307, { location: "/one.json" }).end(), "307"],
  ])("at %s is refused at Foyer", async (path, more, cause) => {
    const app = await appOf(publish(path, more));
    if (typeof more === "function") {
      site.pages.set(path, more);
    }
    const { status, text } = await foyer.get((await app.begin()).path);
    expect([status, fetchesOf(path)]).toEqual([400, 1]);
    expect(text).toContain(cause);
  });

  test("is not fetched from a private address, nor under an ID that is not plain", async () => {
    site.names.set("intranet.example", ["10.0.0.7"]);
    const before = site.connections.length;
    for (const id of [
      "https://intranet.example/c",
      "https://agent.example/",
      "https://agent.example/a/../one.json",
      "https://agent.example/one.json#x",
      "http://agent.example/one.json",
    ]) {
      expect((await foyer.get((await (await appOf(id)).begin()).path)).status, id).toBe(400);
    }
    expect(site.connections).toHaveLength(before);
  });

  test("may name keys, which are fetched under the same guard", async () => {
    const { publicKey, privateKey } = await generateKeyPair("ES256");
    site.pages.set("/keys", { keys: [await exportJWK(publicKey)] });
    site.names.set("intranet.example", ["10.0.0.7"]);
    const browser = await signedInBrowser(foyer);
    const signIn = async (host, authentication = client.PrivateKeyJwt(privateKey)) => {
      const keyed = {
        token_endpoint_auth_method: "private_key_jwt",
        jwks_uri: `https://${host}/keys`,
      };
      return signInWithConsent(
        await appOf(publish(`/${host}`, keyed), authentication),
        browser,
        READ,
      );
    };
    expect((await signIn("agent.example")).scope).toBe("orders:read");
    await expect(signIn("agent.example", client.None())).rejects.toMatchObject({ status: 401 });
    await expect(signIn("intranet.example")).rejects.toMatchObject({ error: "invalid_client" });
    expect(fetchesOf("/keys")).toBe(1);
  });

  test("gets no token for someone who is blocked while it holds back its keys", async () => {
    const { publicKey, privateKey } = await generateKeyPair("ES256");
    const browser = await signedInBrowser(foyer);
    site.pages.set("/slow-keys", async (response) => {
      await edit(foyer, browser, { state: "blocked" });
      response.end(JSON.stringify({ keys: [await exportJWK(publicKey)] }));
    });
    const clientID = publish("/slow", {
      token_endpoint_auth_method: "private_key_jwt",
      jwks_uri: "https://agent.example/slow-keys",
    });
    const app = await appOf(clientID, client.PrivateKeyJwt(privateKey));
    await expect(signInWithConsent(app, browser, READ)).rejects.toMatchObject({
      error: "invalid_grant",
    });
  });
});

test("one source may register or have fetched thirty clients in ten minutes", async () => {
  const node = await addNode(foyer, { FOYER_TRUST_PROXY: "1" });
  Object.assign(node.core, {
    rateLimits: createRateLimits(true),
    fetchPublic: foyer.core.fetchPublic,
  });
  const answers = await times(31, () => register({}, node, from("203.0.113.9")));
  expect(tally(answers.map(({ status }) => status))).toEqual({ 201: 30, 429: 1 });
  const byDocument = await node.get(
    "/oidc/authorize?client_id=https://agent.example/late",
    from("203.0.113.9"),
  );
  expect([
    byDocument.status,
    byDocument.headers.has("retry-after"),
    site.asked.includes("/late"),
  ]).toEqual([429, true, false]);
  expect((await register({}, node, from("203.0.113.10"))).status).toBe(201);
});

test("a client is swept a day after it came if nobody used it, else 90 days after its last use", async () => {
  const [unused, used] = [await registered(), await registered()];
  await signInWithConsent(used, await signedInBrowser(foyer), READ);
  const ids = [unused, used].map(({ config }) => config.clientMetadata().client_id);
  const tables = foyer.core.tables.filter(({ name }) => name === "self_registered_clients");
  const leftAfter = async (time) => {
    await sweep({ ...foyer.core, tables, clock: { now: () => foyer.clock.now() + time } });
    const count = async (table) => (await foyer.db(table).whereIn("client_id", ids)).length;
    return [await count("self_registered_clients"), await count("consents")];
  };
  expect(await leftAfter(DAY - MINUTE)).toEqual([2, 1]);
  expect(await leftAfter(89 * DAY)).toEqual([1, 1]);
  expect(await leftAfter(91 * DAY)).toEqual([0, 0]);
});
