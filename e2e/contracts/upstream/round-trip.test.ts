import { afterEach, expect, test } from "vitest";
import { newEmail, pathOf, tally, times } from "../../support/api.ts";
import { addNode, startFoyer, useFoyer } from "../../support/foyer.ts";
import { A_JWT, expectCallback } from "../../support/problems.ts";
import { facebookUser, googleUser } from "../../support/providers.ts";
import { cookiesOf, signInWith, visitProvider } from "../../support/upstream.ts";

const foyer = useFoyer();
const GOOGLE = "/auth/google?clientID=shop&state=s";

afterEach(() => {
  foyer.google.overrides = {};
  foyer.facebook.overrides = {};
});

test("a sign-in begun on one node ends on another, once", async () => {
  const other = await addNode(foyer, { FOYER_URL: foyer.url });
  const { callback, cookie } = await visitProvider(foyer, GOOGLE, googleUser());
  const answers = await times(4, () => other.get(callback, { cookie }));
  expect(tally(answers.map(({ sent }) => sent.error ?? sent.state))).toEqual({
    s: 1,
    session_not_found: 3,
  });
});

test("a return without its browser's cookie is refused, and does not spend the sign-in", async () => {
  const { callback, cookie } = await visitProvider(foyer, GOOGLE, googleUser());
  for (const wrong of ["", cookie.replace(/=.*/, "=guessed")]) {
    expectCallback(await foyer.get(callback, { cookie: wrong }), {
      error: "session_not_found",
      state: "s",
    });
  }
  expectCallback(await foyer.get(callback, { cookie }), { token: A_JWT, state: "s" });
});

test("a sign-in expires", async () => {
  const { callback, cookie } = await visitProvider(foyer, GOOGLE, googleUser());
  foyer.clock.advance(30 * 60_000);
  expectCallback(await foyer.get(callback, { cookie }), { error: "session_not_found", state: "s" });
});

test("an unknown state, or another provider's, gets a page", async () => {
  const { callback, cookie } = await visitProvider(foyer, GOOGLE, googleUser());
  for (const path of ["/auth/google/callback?code=x", callback.replace("google", "facebook")]) {
    expect(await foyer.get(path, { cookie })).toMatchObject({
      status: 400,
      text: expect.stringContaining("session_not_found"),
    });
  }
});

test("a code from another sign-in fails PKCE", async () => {
  const [own, stolen] = await times(2, () => visitProvider(foyer, GOOGLE, googleUser()));
  const swapped = own.callback.replace(/code=[^&]+/, /code=[^&]+/.exec(stolen.callback)[0]);
  expectCallback(await foyer.get(swapped, { cookie: own.cookie }), {
    error: "auth_error",
    state: "s",
  });
});

test.each(["google", "facebook"])("cancelling at %s is auth_error", async (provider) => {
  const { callback, cookie } = await visitProvider(foyer, `/auth/${provider}?clientID=shop`);
  expectCallback(await foyer.get(callback, { cookie }), { error: "auth_error" });
});

const answering = (status, body) => (response) => response.writeHead(status).end(body);

test.each([
  ["token", "a 500", answering(500, "<h1>Oops</h1>")],
  ["token", "null", answering(200, "null")],
  ["token", "a token of the wrong type", answering(200, '{"access_token":{}}')],
  ["token", "a closed connection", (response) => response.destroy()],
  ["profile", "null", answering(200, "null")],
  ["profile", "broken JSON", answering(200, '{"sub":')],
  ["profile", "no subject", answering(200, '{"email":"ada@gmail.com"}')],
  ["profile", "a subject of the wrong type", answering(200, '{"sub":{},"id":[]}')],
  ["profile", "megabytes", answering(200, `{"sub":"1","id":"1","a":"${"a".repeat(2e6)}"}`)],
])("a %s endpoint that answers with %s is auth_error", async (endpoint, _, misbehave) => {
  foyer.google.overrides[endpoint] = misbehave;
  foyer.facebook.overrides[endpoint] = misbehave;
  for (const profile of [googleUser(), facebookUser()]) {
    expectCallback(await signInWith(foyer, profile), { error: "auth_error" });
  }
});

test("a provider that hangs, before or in its answer, is auth_error", async () => {
  foyer.google.overrides.token = () => undefined;
  foyer.facebook.overrides.profile = (response) => response.write("{");
  const trips = [googleUser(), facebookUser()].map((profile) => signInWith(foyer, profile));
  for (const answer of await Promise.all(trips)) {
    expectCallback(answer, { error: "auth_error" });
  }
});

test("a wrong client secret is named in the log, and not shown there", async () => {
  const node = await addNode(foyer, { FOYER_FACEBOOK_CLIENT_SECRET: "mistyped" });
  expectCallback(await signInWith(node, facebookUser()), { error: "auth_error" });
  expect(node.logLines.join("")).toContain("Sign-in with facebook failed: invalid_client");
  expect(node.logLines.join("")).not.toContain("mistyped");
});

test("the form for a missing address belongs to its browser, and works once", async () => {
  const asked = await signInWith(foyer, facebookUser({ email: undefined }));
  const path = pathOf(asked.location);
  const csrf = "a".repeat(43);
  const send = (email, cookie = cookiesOf(asked)) =>
    foyer.postForm(path, { email, foyer_csrf: csrf }, { cookie: `foyer_csrf=${csrf}; ${cookie}` });

  expect((await send(newEmail(), "")).text).toContain("cannot be continued");
  expect((await send((await foyer.newAccount()).email)).text).toContain("already has an account");
  expectCallback(await send(newEmail()), { token: A_JWT });
  expect((await send(newEmail())).text).toContain("cannot be continued");
});

test("a provider that is disabled or not configured has no button and no redirect", async () => {
  const node = await startFoyer({ FOYER_GOOGLE_CLIENT_ID: "", FOYER_GOOGLE_CLIENT_SECRET: "" });
  const buttons = async (server, client) =>
    (await server.get(`/auth/login?clientID=${client}`)).text.match(/Continue with \w+/g);

  expect(await buttons(node, "shop")).toEqual(["Continue with Facebook"]);
  expect(await buttons(foyer, "no-facebook")).toEqual(["Continue with Google"]);
  expectCallback(await node.get("/auth/google?clientID=shop"), { error: "auth_error" });
  expectCallback(await foyer.get("/auth/facebook?clientID=no-facebook"), { error: "auth_error" });
  expectCallback(await foyer.get("/auth/google?clientID=by-body"), { error: "auth_error" });
});

test("a sign-in starts by POST too, from the client's own site only", async () => {
  const post = (origin) => foyer.postForm("/auth/google", { clientID: "shop" }, { origin });
  expect((await post("https://shop.example")).sent).toMatchObject({
    scope: "openid email profile",
  });
  expect((await post("https://other.example")).status).toBe(403);
});
