import {
  createLocalJWKSet,
  decodeJwt,
  decodeProtectedHeader,
  generateKeyPair,
  importSPKI,
  jwtVerify,
  SignJWT,
  UnsecuredJWT,
} from "jose";
import { describe, expect, test } from "vitest";
import { bearer, tally, times } from "../../support/api.ts";
import { addNode, startFoyer, useFoyer } from "../../support/foyer.ts";
import { expectCallback, expectProblem } from "../../support/problems.ts";

const foyer = useFoyer();
const UUID = expect.stringMatching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);

describe("the JWT", () => {
  test("verifies with the PEM and with the JWKS, and has the documented claims", async () => {
    const { token, email } = await foyer.newAccount();
    const jwks = (await foyer.get("/.well-known/jwks.json")).json;
    const pem = await importSPKI((await foyer.get("/auth/public-key.pem")).text, "RS256");
    const iat = Math.floor(foyer.clock.now() / 1000);

    for (const key of [pem, createLocalJWKSet(jwks)]) {
      const { payload, protectedHeader } = await jwtVerify(token, key);
      expect(protectedHeader).toEqual({ alg: "RS256", typ: "JWT", kid: jwks.keys[0].kid });
      expect(payload).toEqual({
        iss: "entrecode",
        aud: "rest",
        sub: UUID,
        jti: UUID,
        iat,
        exp: iat + 30 * 86_400,
        email,
        email_verified: false,
      });
    }
  });

  test("takes its issuer from FOYER_TOKEN_ISSUER", async () => {
    const other = await startFoyer({ FOYER_TOKEN_ISSUER: "https://id.example" });
    expect(decodeJwt((await other.newAccount()).token).iss).toBe("https://id.example");
  });
});

describe("the caller's own account", () => {
  test("is a HAL resource", async () => {
    const account = await foyer.newAccount({ headers: { "accept-language": "de-AT, en;q=0.5" } });
    const { type, json } = await foyer.readAccount(account);

    expect(type).toBe("application/hal+json");
    expect(json).toEqual({
      accountID: account.id,
      importedID: null,
      created: new Date(foyer.clock.now()).toISOString(),
      email: account.email,
      name: null,
      language: "de",
      state: "inactive",
      hasPassword: true,
      emailVerified: false,
      hasPendingEmail: false,
      hasTOTP: false,
      username: null,
      recoveryLocked: false,
      openID: [],
      permissions: [],
      nativePermissions: [],
      permissionsTag: expect.any(String),
      groups: [],
      _links: expect.objectContaining({
        self: expect.objectContaining({ href: `${foyer.url}/account?accountID=${account.id}` }),
      }),
    });
  });

  test.each(["token", "_token", "TOKEN"])("opens with the token in ?%s", async (key) => {
    const { id, token } = await foyer.newAccount();
    expect((await foyer.get(`/account?accountid=${id}&${key}=${token}`)).json.accountID).toBe(id);
  });

  test("is the only one that a token opens", async () => {
    const [own, other] = await times(2, () => foyer.newAccount());
    expectProblem(await foyer.readAccount({ id: other.id, token: own.token }), 401, 1410);
    expectProblem(await foyer.get("/account", bearer(own.token)), 401, 1410);
    expectProblem(await foyer.get(`/account?accountID=${own.id}`), 401, 1400);
  });
});

describe("a token is refused", () => {
  const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
  const resign = (token, alg, key) =>
    new SignJWT(decodeJwt(token))
      .setProtectedHeader({ ...decodeProtectedHeader(token), alg })
      .sign(key);

  test.each(
    Object.entries({
      altered: (token) => token.replace(/\..*\./, `.${encode({ ...decodeJwt(token), exp: 4e9 })}.`),
      "cut short": (token) => token.slice(0, -2),
      unsigned: (token) => new UnsecuredJWT(decodeJwt(token)).encode(),
      "signed with the public key as an HMAC secret": async (token) =>
        resign(token, "HS256", Buffer.from((await foyer.get("/auth/public-key.pem")).text)),
      "signed with another key": async (token) =>
        resign(token, "RS256", (await generateKeyPair("RS256")).privateKey),
      "replaced by its stored hash": async (token) =>
        (
          await foyer
            .db("tokens")
            .where({ id: decodeJwt(token).jti })
            .first()
        ).hash,
    }),
  )("when %s", async (_, forge) => {
    const account = await foyer.newAccount();
    const forged = await forge(account.token);
    expectProblem(
      await foyer.readAccount({ ...account, token: forged }),
      401,
      1401,
      "token_not_found",
    );
    expect((await foyer.readAccount(account)).status).toBe(200);
  });

  test("from the second that it expires", async () => {
    const { email, password, id } = await foyer.newAccount();
    const { token } = (await foyer.postJson("/auth/login?clientID=brief", { email, password }))
      .json;
    const { iat, exp } = decodeJwt(token);
    expect(exp - iat).toBe(60);

    foyer.clock.advance(exp * 1000 - foyer.clock.now() - 1);
    expect((await foyer.readAccount({ id, token })).status).toBe(200);
    foyer.clock.advance(1);
    expectProblem(await foyer.readAccount({ id, token }), 401, 1402);
  });

  test("when its account is blocked", async () => {
    const account = await foyer.newAccount();
    await foyer.db("accounts").where({ uuid: account.id }).update({ state: "blocked" });
    expectProblem(await foyer.readAccount(account), 401, 1401);
  });

  test("when it was issued for another purpose", async () => {
    const account = await foyer.newAccount();
    await foyer
      .db("tokens")
      .where({ id: decodeJwt(account.token).jti })
      .update({ purpose: "refresh" });
    expectProblem(await foyer.readAccount(account), 401, 1401);
  });
});

describe("logout", () => {
  const PATH = "/auth/logout?clientID=shop";
  const backAtTheApp = (response) => expectCallback(response, {});
  const noContent = (response) => expect(response.status).toBe(204);

  test.each([
    ["a link", (token) => foyer.get(`${PATH}&token=${token}`), backAtTheApp],
    [
      "a POST with Bearer",
      (token) => foyer.request(PATH, { method: "POST", headers: bearer(token) }),
      backAtTheApp,
    ],
    ["a form with the token in a field", (token) => foyer.postForm(PATH, { token }), backAtTheApp],
    [
      "a JSON type with an empty body",
      (token) => foyer.post(PATH, "application/json", "", bearer(token)),
      noContent,
    ],
    [
      "a client with no callback",
      (token) => foyer.get(`/auth/logout?clientID=rest&token=${token}`),
      noContent,
    ],
  ])("by %s ends that token and no other", async (_, logOut, expectAnswer) => {
    const account = await foyer.newAccount();
    const otherDevice = (await foyer.signIn(account.email)).json.token;

    expectAnswer(await logOut(account.token));
    expectProblem(await foyer.readAccount(account), 401, 1402);
    expect((await foyer.readAccount({ ...account, token: otherDevice })).status).toBe(200);
  });

  test("of a missing or dead token is token_not_found", async () => {
    expectCallback(await foyer.get(`${PATH}&state=s`), { error: "token_not_found", state: "s" });
    expectCallback(await foyer.get(`${PATH}&token=dead`), { error: "token_not_found" });
    expectProblem(await foyer.postJson(PATH, {}), 401, 1400, "token_not_found");
    expectProblem(await foyer.postJson(PATH, {}, bearer("dead")), 401, 1401, "token_not_found");
  });

  test("succeeds once among parallel requests", async () => {
    const { token } = await foyer.newAccount();
    const responses = await times(10, () => foyer.postJson(PATH, {}, bearer(token)));
    expect(tally(responses.map(({ status }) => status))).toEqual({ 204: 1, 401: 9 });
  });

  test("is not caused by HEAD, or without a client", async () => {
    const account = await foyer.newAccount();
    await foyer.request(`${PATH}&token=${account.token}`, { method: "HEAD" });
    await foyer.get(`/auth/logout?token=${account.token}`);
    expect((await foyer.readAccount(account)).status).toBe(200);
  });

  test("holds at once on another node, even one whose clock is behind", async () => {
    const other = await addNode(foyer, {}, -600_000);
    const account = await foyer.newAccount();
    expect((await other.readAccount(account)).status).toBe(200);

    await foyer.postJson(PATH, {}, bearer(account.token));
    expectProblem(await other.readAccount(account), 401, 1402);
  });
});
