import * as client from "openid-client";
import { describe, expect, test } from "vitest";
import { FORM, PASSWORD, times } from "../../support/api.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { OPENID_SECRET, openIdClients, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import { formOn, newBrowser, signedInBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";

const foyer = useFoyer({}, openIdClients());

async function answerTo(clientID, more, browser = newBrowser(foyer)) {
  const { path } = await (await relyingParty(foyer, clientID)).begin(more);
  return browser.follow(browser.get(path));
}

test.each([
  ["by Basic", "wiki", client.ClientSecretBasic(OPENID_SECRET)],
  ["in the body", "wiki", client.ClientSecretPost(OPENID_SECRET)],
  ["of a public client, which has none", "spa", client.None()],
])("a signed-in browser sees no page, with the secret %s", async (_, clientID, authentication) => {
  const browser = await signedInBrowser(foyer, { name: "Ada" });
  const username = `ada-${browser.id.slice(0, 8)}`;
  await browser.post("/account/username", { username });
  const app = await relyingParty(foyer, clientID, { authentication });
  const tokens = await app.signIn(browser, { prompt: "none" });

  const claims = {
    sub: browser.id,
    email: browser.email,
    email_verified: true,
    name: "Ada",
    preferred_username: username,
    locale: "en",
    groups: [],
  };
  expect(tokens.claims()).toMatchObject({ ...claims, iss: foyer.url, aud: clientID, amr: ["pwd"] });
  expect(await app.userInfo(tokens)).toEqual(claims);
  expect(await app.userInfo(await app.signIn(browser, { scope: "openid" }))).toEqual({
    sub: browser.id,
  });
});

test("a flow goes through the hosted pages and a second factor, from node to node", async () => {
  const account = await foyer.newAccount();
  const code = await enrolTotp(foyer, account.token);
  const nodes = [foyer, await addNode(foyer, { FOYER_URL: foyer.url })];
  let turn = 0;
  const browser = newBrowser({
    url: foyer.url,
    request: (...given) => nodes[turn++ % 2].request(...given),
  });

  const { path, finish } = await (await relyingParty(foyer, "wiki")).begin({
    login_hint: account.email,
    ui_locales: "sv de-AT",
  });
  const page = await browser.follow(browser.get(path));
  expect(page.text).toMatch(new RegExp(`Wiki.*Anmelden.*value="${account.email}"`, "s"));
  const step = await browser.follow(browser.post(formOn(page), account));
  const { location } = await browser.follow(browser.post(formOn(step), { totpCode: code() }));
  expect((await finish(location)).claims()).toMatchObject({
    sub: account.id,
    email_verified: false,
    amr: ["pwd", "otp", "mfa"],
  });
});

describe("a browser that is signed in", () => {
  test.each([
    { prompt: "login" },
    { prompt: "select_account" },
    { max_age: "0" },
    { max_age: "60" },
  ])("signs in again for %o, and cannot skip that", async (demand) => {
    const [browser, other] = [await signedInBrowser(foyer), await foyer.newAccount()];
    await foyer
      .db("tokens")
      .where({ purpose: "session" })
      .update({ issued_at: Date.now() - 120_000 });
    const { path, finish } = await (await relyingParty(foyer, "wiki")).begin(demand);
    const interaction = (await browser.get(path)).location;
    const signIn = (await browser.get(interaction)).location;
    expect((await browser.post(signIn, { continueAs: browser.id })).status).toBe(403);
    const resumed = await browser.follow(
      browser.get(interaction.replace("interaction", "authorize")),
    );
    expect(resumed.text).toContain('name="password"');

    const { location } = await browser.follow(browser.post(formOn(resumed), other));
    expect((await finish(location)).claims()).toMatchObject({
      sub: other.id,
      auth_time: Math.floor(foyer.clock.now() / 1000),
    });
  });

  test.each([{ max_age: "3600" }, { prompt: "consent", scope: "openid offline_access" }])(
    "is not asked for %o",
    async (demand) => {
      expect(
        (await answerTo("wiki", demand, await signedInBrowser(foyer))).sent.code,
      ).toBeDefined();
    },
  );

  test("is nobody once its session at Foyer has ended", async () => {
    const browser = await signedInBrowser(foyer);
    await answerTo("wiki", {}, browser);
    await browser.post("/account/sign-out");
    expect((await answerTo("wiki", { prompt: "none" }, browser)).sent.error).toBe("login_required");
  });
});

test("id_token_hint yields a code for that account alone", async () => {
  const [ada, bob] = [await signedInBrowser(foyer), await signedInBrowser(foyer)];
  const app = await relyingParty(foyer, "wiki");
  const hint = { id_token_hint: (await app.signIn(ada)).id_token };
  async function signInAs({ email, password }) {
    const browser = newBrowser(foyer);
    const page = await answerTo("wiki", hint, browser);
    return (await browser.follow(browser.post(formOn(page), { email, password }))).sent;
  }
  expect((await signInAs(ada)).code).toBeDefined();
  expect((await signInAs(bob)).error).toBe("login_required");

  const interaction = (await bob.get((await app.begin(hint)).path)).location;
  const skipped = await bob.get(interaction.replace("interaction", "authorize"));
  expect(skipped.sent.error).toBe("login_required");
});

test("two tabs that begin at once each return with their own code", async () => {
  const [browser, account] = [newBrowser(foyer), await foyer.newAccount()];
  const flows = await times(2, async (index) =>
    (await relyingParty(foyer, ["wiki", "spa"][index])).begin(),
  );
  const pages = [
    await browser.follow(browser.get(flows[0].path)),
    await browser.follow(browser.get(flows[1].path)),
  ];
  for (const [index, page] of pages.entries()) {
    const { location } = await browser.follow(browser.post(formOn(page), account));
    expect((await flows[index].finish(location)).claims().sub).toBe(account.id);
  }
});

test("a request that another browser began yields nothing in this one", async () => {
  const { path } = await (await relyingParty(foyer, "wiki")).begin();
  const { location } = await newBrowser(foyer).get(path);
  const page = await (await signedInBrowser(foyer)).get(location);
  expect([page.status, page.text.includes('href="https://wiki.example/"')]).toEqual([400, true]);
});

test("a sign-in form that is sent again says who is signed in, and leads to the app", async () => {
  const [browser, account] = [newBrowser(foyer), await foyer.newAccount()];
  const form = formOn(await answerTo("wiki", {}, browser));
  await browser.follow(browser.post(form, account));
  const { text } = await browser.follow(browser.post(form, account));
  expect(text).toContain(`You are signed in as ${account.email}`);
  expect(text).toContain('href="https://wiki.example/">Continue to Wiki');
});

test("a lost request of an unknown app leads to the account page", async () => {
  const { text } = await newBrowser(foyer).get("/oidc/interaction/gone?app=nobody");
  expect(text).toMatch(/cannot be continued.*href="\/account">Open your account/s);
});

test("a request without a scope is one for openid", async () => {
  const [browser, app] = [await signedInBrowser(foyer), await relyingParty(foyer, "wiki")];
  const { sent } = await answerTo(
    "wiki",
    {
      scope: undefined,
      nonce: undefined,
      code_challenge: undefined,
      code_challenge_method: undefined,
    },
    browser,
  );
  const tokens = await client.genericGrantRequest(app.config, "authorization_code", {
    code: sent.code,
    redirect_uri: REDIRECT_URI,
  });
  expect([tokens.scope, tokens.claims().sub]).toEqual(["openid", browser.id]);
});

describe("a form that an app posts", () => {
  const post = (path, body, type = FORM) =>
    foyer.request(path, { method: "POST", body, headers: { "content-type": type } });

  test("signs in and out, though it comes without cookies", async () => {
    const [browser, app] = [await signedInBrowser(foyer), await relyingParty(foyer, "wiki")];
    const { path, finish } = await app.begin({ prompt: "none" });
    const posted = await post(...path.split("?"));
    expect(posted.status).toBe(303);
    const tokens = await finish((await browser.follow(posted)).location);
    const page = await browser.follow(post("/oidc/logout", `id_token_hint=${tokens.id_token}`));
    expect(page.text).toContain("data-press");
  });

  test.each([
    ["too long for an address", 413, `state=${"x".repeat(8000)}`],
    ["too long to read", 413, `state=${"x".repeat(70_000)}`],
    ["not UTF-8", 400, "state=%ff"],
    ["JSON", 400, '{"state":"x"}', "application/json"],
  ])("is refused if it is %s", async (_, status, body, type) => {
    const answer = await post("/oidc/authorize", body, type);
    expect([answer.status, answer.json.error]).toEqual([status, "invalid_request"]);
  });
});

test("an unknown path is Foyer's own page for that", async () => {
  const { status, text } = await newBrowser(foyer).get("/oidc/nope");
  expect([status, text.includes("<h1>Page not found")]).toEqual([404, true]);
});

test("prompt=create opens the sign-up page", async () => {
  expect((await answerTo("wiki", { prompt: "create" })).text).toContain("<h1>Create your account");
});

test.each([
  ["spa", { code_challenge: undefined, code_challenge_method: undefined }, "invalid_request"],
  ["wary", { code_challenge: undefined, code_challenge_method: undefined }, "invalid_request"],
  ["spa", { code_challenge_method: "plain" }, "invalid_request"],
  ["wiki", { scope: "unknown", nonce: undefined }, "invalid_scope"],
  ["wiki", { prompt: "none" }, "login_required"],
  ["wiki", { response_type: "token", response_mode: "query" }, "invalid_request"],
  ["wiki", { response_type: "none" }, "unsupported_response_type"],
])("%s with %o gets %s", async (clientID, more, error) => {
  const { sent, location } = await answerTo(clientID, { ...more, state: "kept" });
  expect([location.split("?")[0], sent.error, sent.state]).toEqual([REDIRECT_URI, error, "kept"]);
});

test.each([
  { redirect_uri: "https://evil.example/callback" },
  { redirect_uri: `${REDIRECT_URI}/../x` },
  { redirect_uri: `${REDIRECT_URI}?x=<b>` },
  { client_id: "nobody" },
  { client_id: "foyer:self" },
  { client_id: "via:wiki" },
])("%o is never redirected to, and gets one of Foyer's pages", async (more) => {
  const { status, location, text } = await answerTo("wiki", more, await signedInBrowser(foyer));
  expect([status, location, text.includes("foyer.css"), text.includes("<b>")]).toEqual([
    400,
    null,
    true,
    false,
  ]);
});

test("an app on the user's machine may listen on any port", async () => {
  const app = await relyingParty(foyer, "desktop", {
    redirectUri: "http://127.0.0.1:49152/callback",
  });
  expect((await app.signIn(await signedInBrowser(foyer))).access_token).toBeDefined();
});

test("a flow for OpenID gives no token of the redirect flow, to any caller", async () => {
  const { email } = await foyer.newAccount();
  const path = "/auth/login?clientID=via:wiki";
  expect((await foyer.postJson(path, { email, password: PASSWORD })).status).toBe(404);
  expect((await newBrowser(foyer).signIn({ email }, path)).location).toBe(
    `${foyer.url}/auth/return?clientID=wiki`,
  );
});
