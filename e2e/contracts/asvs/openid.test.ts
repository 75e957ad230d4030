import {
  decodeJwt,
  decodeProtectedHeader,
  exportJWK,
  generateKeyPair,
  SignJWT,
  UnsecuredJWT,
} from "jose";
import * as client from "openid-client";
import { expect, onTestFinished, test, vi } from "vitest";
import { DAY, MINUTE } from "../../../src/platform/clock.ts";
import { ROUTES } from "../../../src/protocols/oidc/paths.ts";
import { PASSWORD } from "../../support/api.ts";
import { installForTest, startFoyer, useFoyer } from "../../support/foyer.ts";
import { REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import { newBrowser, signedInBrowser } from "../../support/session.ts";

const SECRET = "a secret that is long enough for strict mode";
const INVALID_GRANT = { error: "invalid_grant" };

const STRICT = { FOYER_STRICT: "on" };
const WIKI = { clientID: "wiki", secret: SECRET, redirectURIs: [REDIRECT_URI], deviceFlow: true };

const foyer = useFoyer(STRICT, [WIKI]);

async function signedIn(node = foyer) {
  const browser = await signedInBrowser(node);
  const app = await relyingParty(node, "wiki", {
    authentication: client.ClientSecretBasic(SECRET),
  });
  return { browser, app, tokens: await app.signIn(browser) };
}

test("an ID token counts as a hint only with Foyer's own RS256 signature", async () => {
  const { browser, tokens } = await signedIn();
  const [claims, header] = [decodeJwt(tokens.id_token), decodeProtectedHeader(tokens.id_token)];
  const sign = (more, key) =>
    new SignJWT(claims).setProtectedHeader({ ...header, ...more }).sign(key);
  const other = await generateKeyPair("RS256");
  const altered = Buffer.from(JSON.stringify({ ...claims, exp: 4e9 })).toString("base64url");
  const logOut = async (hint) =>
    (await browser.get(`${ROUTES.end_session}?id_token_hint=${hint}`)).status;

  for (const hint of [
    tokens.id_token.replace(/\..*\./, `.${altered}.`),
    new UnsecuredJWT(claims).encode(),
    await sign({ alg: "HS256" }, Buffer.from(SECRET)),
    await sign({ jwk: await exportJWK(other.publicKey) }, other.privateKey),
  ]) {
    expect(await logOut(hint)).toBe(400);
  }
  expect(await logOut(tokens.id_token)).toBe(200);
});

test("a code is over after a minute", async () => {
  const { browser, app } = await signedIn();
  const { path, finish } = await app.begin();
  const { location } = await browser.get(path);
  // The library reads the system's clock, and not Foyer's.
  vi.setSystemTime(Date.now() + MINUTE + 1000);
  onTestFinished(() => vi.useRealTimers());
  await expect(finish(location)).rejects.toMatchObject(INVALID_GRANT);
});

test("refreshing does not put off the end of a grant", async () => {
  const node = await startFoyer(STRICT, await installForTest([WIKI]));
  const { app, tokens } = await signedIn(node);
  node.clock.advance(29 * DAY);
  const renewed = await app.refresh(tokens);
  node.clock.advance(DAY);
  await expect(app.refresh(renewed)).rejects.toMatchObject(INVALID_GRANT);
});

test("there is no password grant, no implicit flow and no registration", async () => {
  const { browser, app } = await signedIn();
  const { json } = await foyer.get("/.well-known/openid-configuration");
  expect(json.response_types_supported).toEqual(["code"]);
  expect(json).not.toHaveProperty("registration_endpoint");
  expect((await foyer.postJson("/oidc/register", { redirect_uris: [REDIRECT_URI] })).status).toBe(
    404,
  );

  const credentials = { username: browser.email, password: PASSWORD };
  await expect(
    client.genericGrantRequest(app.config, "password", credentials),
  ).rejects.toMatchObject({ error: "unsupported_grant_type" });
  for (const response_type of ["token", "id_token token", "code token"]) {
    const { location } = await browser.get((await app.begin({ response_type })).path);
    expect(location).toContain("error=unsupported_response_type");
  }
});

test("a client that has a secret must send it with every direct request", async () => {
  const { app, tokens } = await signedIn();
  const { refresh_token: token } = tokens;
  for (const [path, fields] of [
    [ROUTES.token, { grant_type: "refresh_token", refresh_token: token }],
    [ROUTES.introspection, { token }],
    [ROUTES.revocation, { token }],
    [ROUTES.device_authorization, {}],
  ]) {
    for (const secret of [{}, { client_secret: "a wrong one" }]) {
      const { json } = await foyer.postForm(path, { client_id: "wiki", ...fields, ...secret });
      expect(json.error, path).toBe("invalid_client");
    }
  }
  expect(await app.isActive(token)).toBe(true);
});

test("the account page names a device's apps, and ends their tokens", async () => {
  const { browser, app, tokens } = await signedIn();
  const elsewhere = newBrowser(foyer);
  await elsewhere.signIn(browser);
  const { text } = await elsewhere.get("/account?section=devices");
  expect(text).toContain("wiki");

  await elsewhere.post(/\/account\/devices\/[\da-f-]{36}\/sign-out/.exec(text)[0]);
  await expect(app.refresh(tokens)).rejects.toMatchObject(INVALID_GRANT);
  expect(await app.isActive(tokens.access_token)).toBe(false);
});
