import * as client from "openid-client";
import { describe, expect, test } from "vitest";
import { callerWith, newAdmin } from "../../support/admin.ts";
import { basic, newEmail, PASSWORD, tally, times } from "../../support/api.ts";
import { addNode, installForTest, startFoyer, useFoyer } from "../../support/foyer.ts";
import { openIdClients, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import { expectProblem } from "../../support/problems.ts";
import { signedInBrowser } from "../../support/session.ts";
import { sendForm } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";

const SECRET = "s".repeat(32);
const STRICT = { FOYER_STRICT: "on" };
const confidential = { secret: SECRET, redirectURIs: [REDIRECT_URI] };
const foyer = useFoyer(STRICT, [
  { clientID: "wiki", ...confidential },
  { clientID: "narrow", ...confidential, allowedScopes: ["email"] },
  { clientID: "server", secret: SECRET },
  ...openIdClients().filter(({ secret }) => !secret),
]);
const app = (clientID) =>
  relyingParty(foyer, clientID, { authentication: client.ClientSecretBasic(SECRET) });

describe("a client secret under 32 characters", () => {
  test("stops the start, and says where it is", async () => {
    const installation = await installForTest([{ clientID: "old", secret: SECRET.slice(1) }]);
    await expect(startFoyer(STRICT, installation)).rejects.toThrow(
      /clients\.json:\d+:\d+: secret must have at least 32/,
    );
  });

  test("cannot be registered, and one that was stored earlier is refused aloud", async () => {
    const lax = await addNode(foyer, { FOYER_STRICT: "off" });
    const admin = await newAdmin(lax);
    await enrolTotp(lax, admin.token);
    await admin.post("/client", { clientID: "old", secret: "short", clientCredentials: true });
    expectProblem(
      await callerWith(foyer, admin.token).post("/client", { clientID: "new", secret: "short" }),
      400,
      1211,
    );

    for (const [path, fields] of [
      ["/checkAuthToken", { token: "x" }],
      ["/oidc/token", { grant_type: "client_credentials" }],
    ]) {
      const [refused, taken] = await Promise.all(
        [foyer, lax].map((node) => node.postForm(path, fields, basic("old", "short"))),
      );
      expect([refused.status, refused.text, taken.status]).toEqual([
        401,
        expect.stringContaining("32 characters"),
        200,
      ]);
    }
  });
});

test("a client with a secret and no callback takes passwords only when it authenticates", async () => {
  const { email, password } = await foyer.newAccount();
  const statuses = async (headers, node = foyer) => [
    (await node.postJson("/auth/login?clientID=server", { email, password }, headers)).status,
    (await node.postJson("/auth/signup?clientID=server", { email: newEmail(), password }, headers))
      .status,
    (await node.postJson("/auth/account?clientID=server", {}, headers)).status,
  ];
  for (const headers of [{}, basic("server", "wrong"), basic("wiki", SECRET)]) {
    expect(await statuses(headers)).toEqual([401, 401, 401]);
  }
  expect(await statuses(basic("server", SECRET))).toEqual([200, 200, 201]);
  expect(await statuses({}, await addNode(foyer, { FOYER_STRICT: "off" }))).toEqual([
    200, 200, 201,
  ]);
});

test("every code flow uses PKCE", async () => {
  const [browser, wiki] = [await signedInBrowser(foyer), await app("wiki")];
  const { path } = await wiki.begin({
    code_challenge: undefined,
    code_challenge_method: undefined,
  });
  expect((await browser.get(path)).sent).toMatchObject({
    error: "invalid_request",
    error_description: expect.stringContaining("PKCE"),
  });
  expect((await wiki.signIn(browser)).claims().sub).toBe(browser.id);
});

test("a public client's refresh token works exactly once", async () => {
  const [browser, spa, wiki] = [
    await signedInBrowser(foyer),
    await relyingParty(foyer, "spa"),
    await app("wiki"),
  ];
  const first = await spa.signIn(browser);
  const second = await spa.refresh(first);
  await expect(spa.refresh(first)).rejects.toMatchObject({ error: "invalid_grant" });
  await expect(spa.refresh(second)).rejects.toMatchObject({ error: "invalid_grant" });

  const tokens = await wiki.signIn(browser);
  expect(await times(2, () => wiki.refresh(tokens))).toHaveLength(2);
});

test("a native client without a secret always gets the sign-in page", async () => {
  const browser = await signedInBrowser(foyer);
  const desktop = await relyingParty(foyer, "desktop", {
    redirectUri: "http://127.0.0.1:9/callback",
  });
  expect((await browser.get((await desktop.begin({ prompt: "none" })).path)).sent.error).toBe(
    "interaction_required",
  );

  const { path, finish } = await desktop.begin();
  const page = await browser.follow(browser.get(path));
  const { location } = await browser.follow(
    sendForm(browser, page, { email: browser.email, password: PASSWORD }),
  );
  expect((await finish(location)).claims().sub).toBe(browser.id);
});

test("a client gets only its allowed scopes", async () => {
  const [browser, narrow] = [await signedInBrowser(foyer, { name: "Ada" }), await app("narrow")];
  const tokens = await narrow.signIn(browser, { scope: "openid email profile groups" });
  for (const issued of [tokens, await narrow.refresh(tokens)]) {
    expect(issued.scope).toBe("openid email");
    expect(await narrow.userInfo(issued)).toEqual({
      sub: browser.id,
      email: browser.email,
      email_verified: true,
    });
    expect(issued.claims().name).toBeUndefined();
  }
});

test("a public OpenID client takes no password at the login API", async () => {
  const { email, password } = await foyer.newAccount();
  const signIn = async (node) =>
    (await node.postJson("/auth/login?clientID=spa", { email, password })).status;
  expect([
    await signIn(foyer),
    await signIn(await addNode(foyer, { FOYER_STRICT: "off" })),
  ]).toEqual([401, 200]);
});

test("gorb's refresh token works exactly once too", async () => {
  const { email, password } = await foyer.newAccount();
  const { refresh_token } = (await foyer.postJson("/v1/login", { email, password })).json;
  const answers = await times(2, () => foyer.postJson("/v1/refresh", { refresh_token }));
  expect(tally(answers.map(({ status }) => status))).toEqual({ 200: 1, 403: 1 });
});
