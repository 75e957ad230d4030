import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import * as openid from "openid-client";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { createPublicFetch } from "../../src/platform/public-fetch.ts";
import { apiAt, bearer, claimsOf, PASSWORD, pathOf } from "../support/api.ts";
import { API_CLIENTS, answerConsent, asClient, BILLING, itemsOn, ORDERS } from "../support/apis.ts";
import { startExampleServer } from "../support/example-server.ts";
import { useFoyer } from "../support/foyer.ts";
import { OPENID_SECRET, REDIRECT_URI, relyingParty } from "../support/openid.ts";
import { startPublicSite } from "../support/public-site.ts";
import { formOn, linkOn, newBrowser, signedInBrowser } from "../support/session.ts";

const [orders, notes] = [await startExampleServer(), await startExampleServer()];
afterAll(() => Promise.all([orders.stop(), notes.stop()]));

const foyer = useFoyer({ FOYER_CLIENT_REGISTRATION: "open" }, [
  ...API_CLIENTS,
  {
    clientID: "notes",
    resource: `${notes.url}/mcp`,
    thirdPartyAccess: true,
    scopes: { "notes:read": "Read your notes", "notes:write": "Change your notes" },
  },
  {
    clientID: "editor",
    secret: OPENID_SECRET,
    redirectURIs: [REDIRECT_URI],
    resources: [ORDERS, `${notes.url}/mcp`],
  },
]);

test("express-oauth2-jwt-bearer, as the example has it, takes this API's tokens and no others", async () => {
  await orders.serveApi(foyer.url);
  const [app, browser] = [await relyingParty(foyer, "store"), await signedInBrowser(foyer)];
  const signIn = (resource, scope) => app.signIn(browser, { resource, scope: `openid ${scope}` });
  const ask = (token) => apiAt(orders.url).get("/orders", bearer(token));

  const tokens = await signIn(ORDERS, "orders:read");
  expect((await ask(tokens.access_token)).json).toMatchObject({ owner: browser.id });
  const machine = await asClient(foyer, "nightly").ownToken({ audience: ORDERS });
  expect((await ask(machine.access_token)).json).toMatchObject({ owner: "nightly" });

  const DPoP = openid.getDPoPHandle(app.config, await openid.randomDPoPKeyPair());
  const bound = (await openid.refreshTokenGrant(app.config, tokens.refresh_token, {}, { DPoP }))
    .access_token;
  const address = new URL("/orders", orders.url);
  const proved = await openid.fetchProtectedResource(
    app.config,
    bound,
    address,
    "GET",
    null,
    undefined,
    { DPoP },
  );
  expect(proved.status).toBe(200);

  const others = [
    (await signIn(ORDERS, "orders:write")).access_token,
    (await signIn(BILLING, "invoices")).access_token,
    tokens.id_token,
    (await foyer.signIn(browser.email)).json.token,
    bound,
  ];
  const answers = await Promise.all(others.map(ask));
  expect(answers.map(({ status }) => status)).toEqual([403, 401, 401, 401, 401]);
});

describe("the MCP SDK's client, against the example's server", () => {
  const REDIRECT = "http://localhost:33418/callback";
  const METADATA = {
    client_name: "Editor",
    redirect_uris: [REDIRECT],
    grant_types: ["authorization_code", "refresh_token"],
    response_types: ["code"],
    token_endpoint_auth_method: "none",
  };

  beforeAll(async () => {
    await notes.serveMcp(foyer.url);
  });

  /** Keeps what the SDK gives it, and nothing more. */
  function newAgent({ clientMetadataUrl, ...metadata }) {
    const kept = {};
    const authProvider = {
      redirectUrl: REDIRECT,
      clientMetadataUrl,
      clientMetadata: { ...METADATA, ...metadata },
      clientInformation: () => kept.client,
      saveClientInformation: (client) => Object.assign(kept, { client }),
      tokens: () => kept.tokens,
      saveTokens: (tokens) => Object.assign(kept, { tokens }),
      codeVerifier: () => kept.verifier,
      saveCodeVerifier: (verifier) => Object.assign(kept, { verifier }),
      redirectToAuthorization: (url) => Object.assign(kept, { address: url.href }),
      invalidateCredentials: () => Object.assign(kept, { tokens: undefined }),
    };
    const transport = () =>
      new StreamableHTTPClientTransport(new URL("/mcp", notes.url), { authProvider });
    async function whoami() {
      const client = new Client({ name: "editor", version: "1" });
      try {
        await client.connect(transport());
        return (await client.callTool({ name: "whoami" })).content[0].text;
      } finally {
        await client.close();
      }
    }
    return { kept, transport, whoami };
  }

  test("the server refuses a token for another API, one without its scope, and a bound one", async () => {
    const [app, browser] = [await relyingParty(foyer, "editor"), await signedInBrowser(foyer)];
    const signIn = (resource, scope) => app.signIn(browser, { resource, scope: `openid ${scope}` });
    const { refresh_token } = await signIn(`${notes.url}/mcp`, "notes:read");
    const DPoP = openid.getDPoPHandle(app.config, await openid.randomDPoPKeyPair());
    const refused = [
      await signIn(ORDERS, "orders:read"),
      await signIn(`${notes.url}/mcp`, "notes:write"),
      await openid.refreshTokenGrant(app.config, refresh_token, {}, { DPoP }),
    ];
    const ask = ({ access_token }) =>
      fetch(`${notes.url}/mcp`, { method: "POST", headers: bearer(access_token) });
    const answers = await Promise.all(refused.map(ask));
    expect(answers.map(({ status }) => status)).toEqual([401, 403, 401]);
  });

  test.each([
    ["as a public client", {}],
    ["with a secret", { token_endpoint_auth_method: undefined }],
    ["by its metadata document", { clientMetadataUrl: "https://agent.example/client.json" }],
  ])("registers %s, gets consent, calls a tool, refreshes, and is shut out", async (_, how) => {
    const site = await startPublicSite();
    onTestFinished(site.stop);
    site.pages.set("/client.json", { ...METADATA, client_id: how.clientMetadataUrl });
    foyer.core.fetchPublic = createPublicFetch(site.network);

    const { kept, transport, whoami } = newAgent(how);
    await expect(whoami()).rejects.toThrow(UnauthorizedError);
    const [browser, { id, email }] = [newBrowser(foyer), await foyer.newAccount()];
    const signIn = await browser.follow(browser.get(pathOf(kept.address)));
    const page = await browser.follow(browser.post(formOn(signIn), { email, password: PASSWORD }));
    expect(itemsOn(page)).toContain("Read your notes");
    await transport().finishAuth((await answerConsent(browser, page)).sent.code);
    expect(await whoami()).toBe(id);
    expect(claimsOf(kept.tokens.access_token).client_id).toMatch(how.clientMetadataUrl ?? /^app@/);

    kept.tokens.access_token = "expired";
    expect(await whoami()).toBe(id);

    await browser.post(linkOn(await browser.get("/account?section=apps"), "Withdraw"));
    kept.tokens.access_token = "expired";
    await expect(whoami()).rejects.toThrow(UnauthorizedError);
  });
});
