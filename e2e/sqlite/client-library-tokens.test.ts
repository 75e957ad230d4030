import { decodeProtectedHeader, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { createApi, tokenVerifier } from "../../sdk/src/index.ts";
import { retireKey, rotateKey } from "../../src/core/services/keys/manage-keys.ts";
import { basic, bearer, claimsOf, times } from "../support/api.ts";
import { useFoyer } from "../support/foyer.ts";
import { FRAMEWORKS, listen } from "../support/library-apps.ts";
import { freePort } from "../support/machine.ts";
import { openIdClients, relyingParty } from "../support/openid.ts";
import { signedInBrowser } from "../support/session.ts";

const [ORDERS, STOCK] = ["https://api.shop.example/orders", "https://api.shop.example/stock"];
const SECRET = "a-secret-of-the-nightly-job";
const scopes = { "orders:read": "See your orders", "orders:read-all": "See all orders" };
const resources = { [ORDERS]: Object.keys(scopes), [STOCK]: Object.keys(scopes) };
const foyer = useFoyer({}, [
  { clientID: "orders", resource: ORDERS, scopes },
  { clientID: "stock", resource: STOCK, scopes },
  { clientID: "nightly", secret: SECRET, clientCredentials: true, resources },
  ...openIdClients(),
]);

afterEach(() => vi.useRealTimers());

async function accessToken(scope = "orders:read", resource = ORDERS) {
  const asked = { grant_type: "client_credentials", resource, scope };
  return (await foyer.postForm("/oidc/token", asked, basic("nightly", SECRET))).json.access_token;
}

/** A real access token, changed and then signed with Foyer's key. */
async function altered(claims, typ = "at+jwt") {
  const { sign } = await foyer.core.keyring.signer(foyer.db);
  return sign({ ...claimsOf(await accessToken()), ...claims }, typ);
}

async function byStranger(kid) {
  const { privateKey } = await generateKeyPair("RS256");
  const jwt = new SignJWT(claimsOf(await accessToken()));
  return jwt.setProtectedHeader({ alg: "RS256", typ: "at+jwt", kid }).sign(privateKey);
}

const apiWith = (more) => createApi({ foyerURL: `${foyer.url}/`, resource: ORDERS, ...more });
const outcomeOf = (promise) => promise.then(() => "accepted").catch(({ code }) => code);

test.each(Object.keys(FRAMEWORKS))("an API in %s answers as RFC 6750 says", async (framework) => {
  const signIn = { foyerURL: foyer.url, clientID: "shop", appURL: "https://shop.example" };
  const app = await listen(
    FRAMEWORKS[framework]({ signIn, api: { foyerURL: foyer.url, resource: ORDERS } }),
  );
  onTestFinished(app.stop);
  const token = await accessToken();
  const { json } = await app.get("/api", { authorization: `bearer  ${token}` });
  expect(json.access).toMatchObject({ sub: "nightly", client_id: "nightly", permissions: [] });

  for (const [headers, status, error] of [
    [{}, 401],
    [{ authorization: `DPoP ${token}` }, 401],
    [{ authorization: "Bearer" }, 400, "invalid_request"],
    [bearer(`${token} ${token}`), 400, "invalid_request"],
    [bearer("nonsense"), 401, "invalid_token"],
    [bearer(await accessToken("orders:read", STOCK)), 401, "invalid_token"],
    [bearer(await accessToken("orders:read-all")), 403, "insufficient_scope"],
  ]) {
    const answer = await app.get(`/api?access_token=${token}`, headers);
    expect([answer.status, answer.json.error]).toEqual([status, error ?? "not_signed_in"]);
    const told = error ? `error="${error}", error_description="[^"]+", ` : "";
    expect(answer.headers.get("www-authenticate")).toMatch(
      RegExp(`^Bearer realm="api", ${told}scope="orders:read"$`),
    );
  }
});

describe("an API refuses a token that is", () => {
  let api;
  beforeAll(() => {
    api = apiWith();
  });
  const encoded = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

  test.each(
    Object.entries({
      expired: () => altered({ exp: 1 }),
      "without an end": () => altered({ exp: undefined }),
      "of another issuer": () => altered({ iss: "entrecode" }),
      "bound to a key": () => altered({ cnf: { jkt: "thumbprint" } }),
      "of the redirect flow's type": () => altered({}, "JWT"),
      "a logout token": () => altered({}, "logout+jwt"),
      unsigned: async () => new UnsecuredJWT(claimsOf(await accessToken())).encode(),
      "signed by a stranger": async () =>
        byStranger(decodeProtectedHeader(await accessToken()).kid),
      "signed with the public key as a secret": async () =>
        new SignJWT(claimsOf(await accessToken()))
          .setProtectedHeader({ alg: "HS256", typ: "at+jwt" })
          .sign(Buffer.from((await foyer.get("/auth/public-key.pem")).text)),
      "without a key ID": () => byStranger(undefined),
      "odd in its header": () => `${encoded({ alg: "RS256", crit: ['"\r\n€'] })}.e30.AA`,
    }),
  )("%s", async (_, make) => {
    const answer = await api.guard(new Request(ORDERS, { headers: bearer(await make()) }));
    expect([answer.status, (await answer.json()).error]).toEqual([401, "invalid_token"]);
  });
});

test("a token needs every scope, and a wrong option is no open door", async () => {
  const [api, both] = [apiWith(), Object.keys(scopes)];
  expect(await outcomeOf(api.verify(await accessToken(both.join(" ")), ...both))).toBe("accepted");
  expect(await outcomeOf(api.verify(await accessToken(), ...both))).toBe("insufficient_scope");
  await expect(api.verify(await accessToken(), both)).rejects.toThrow(
    "each scope must be one name",
  );
  expect(() => apiWith({ resource: undefined })).toThrow("resource must be");
});

test("no other token passes for the redirect flow's, even with its issuer and audience", async () => {
  const verify = tokenVerifier({ foyerURL: foyer.url, clientID: "wiki", issuer: foyer.url });
  const wiki = await relyingParty(foyer, "wiki");
  const { id_token: idToken } = await wiki.signIn(await signedInBrowser(foyer));
  expect(claimsOf(idToken)).toMatchObject({ iss: foyer.url, aud: "wiki" });

  expect(await outcomeOf(verify(await altered({ aud: "wiki" }, "JWT")))).toBe("accepted");
  const others = await Promise.all(
    ["at+jwt", "logout+jwt"].map((typ) => altered({ aud: "wiki" }, typ)),
  );
  for (const token of [idToken, ...others]) {
    expect(await outcomeOf(verify(token))).toBe("invalid_token");
  }
  expect(await outcomeOf(apiWith({ resource: "wiki" }).verify(idToken))).toBe("invalid_token");
});

/** Serves Foyer's keys and counts the requests, or gives the `fault` that it is told to. */
async function keyServer() {
  const server = { count: 0 };
  const { url, stop } = await listen(async (request, response) => {
    server.count++;
    const { status, text } = server.fault ?? (await foyer.get(request.url));
    response.writeHead(status).end(text);
  });
  onTestFinished(stop);
  return Object.assign(server, { url });
}

test("a fresh key works at once, a retired one ends, and unknown ones share a fetch", async () => {
  const server = await keyServer();
  const [api, old, unknown] = [
    apiWith({ internalURL: server.url }),
    await accessToken(),
    await byStranger("x"),
  ];
  await api.verify(old);
  expect(new Set(await times(20, () => outcomeOf(api.verify(unknown))))).toEqual(
    new Set(["invalid_token"]),
  );
  expect(server.count).toBe(2);

  await rotateKey(foyer.core, { isFresh: true });
  expect(await outcomeOf(api.verify(await accessToken()))).toBe("accepted");
  await retireKey(foyer.core, decodeProtectedHeader(old).kid);
  expect([await outcomeOf(api.verify(old)), server.count]).toEqual(["accepted", 3]);
  vi.setSystemTime(Date.now() + 61_000);
  expect(await outcomeOf(api.verify(old))).toBe("invalid_token");
});

test("while Foyer is down the known keys serve, and no token is called invalid for it", async () => {
  const [server, token] = [await keyServer(), await accessToken()];
  const api = apiWith({ internalURL: server.url });
  await api.verify(token);
  server.fault = { status: 502 };
  vi.setSystemTime(Date.now() + 61_000);
  expect(await outcomeOf(api.verify(token))).toBe("accepted");
  vi.setSystemTime(Date.now() + 2000);
  expect(await outcomeOf(api.verify(await byStranger("x")))).toBe("unavailable");

  for (const fault of [
    { status: 401 },
    { status: 200, text: "<html>" },
    { status: 200, text: "{}" },
  ]) {
    server.fault = fault;
    expect(await outcomeOf(apiWith({ internalURL: server.url }).verify(token))).toBe("unavailable");
  }
  const closed = apiWith({ internalURL: `http://127.0.0.1:${await freePort()}`, onError() {} });
  const { status, headers } = await closed.guard(new Request(ORDERS, { headers: bearer(token) }));
  expect([status, headers.has("www-authenticate")]).toEqual([503, false]);
});
