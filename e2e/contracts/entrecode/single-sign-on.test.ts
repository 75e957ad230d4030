import { describe, expect, test } from "vitest";
import { MINUTE } from "../../../src/platform/clock.ts";
import { apiAt, FORM, holderOf, newEmail, PASSWORD, pathOf } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { useFoyer } from "../../support/foyer.ts";
import { linksIn } from "../../support/mail.ts";
import { eventsOf, newBrowser } from "../../support/session.ts";
import { enrolTotp } from "../../support/totp.ts";

const sso = { callbackURL: CALLBACK, singleSignOn: true };
const CLIENTS = [
  { ...sso, clientID: "sso", origins: ["https://www.shop.example"] },
  { ...sso, clientID: "staff", allowedGroups: ["Staff"] },
];
const OWN = { origin: new URL(CALLBACK).origin };
const CROSS_SITE = { ...OWN, "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" };

/** As an app's form sends it: without the hosted form's field, and across sites without cookies. */
function sendOwnForm(browser, { email }, headers = OWN, path = "/auth/login?clientID=sso&state=s") {
  return browser.get(path, {
    method: "POST",
    body: `${new URLSearchParams({ email, password: PASSWORD })}`,
    headers: { "content-type": FORM, ...headers, ...(headers === CROSS_SITE && { cookie: "" }) },
  });
}

describe("singleSignOn", () => {
  const foyer = useFoyer({}, CLIENTS);
  const isLive = async (token) => (await foyer.readAccount(holderOf(token))).status === 200;
  const continueAt = async (browser, { id }) => {
    await browser.get("/auth/login?clientID=shop");
    return (await browser.post("/auth/login?clientID=shop", { continueAs: id })).sent.token;
  };

  test.each([OWN, { origin: "https://www.shop.example" }, CROSS_SITE])(
    "a form from %j signs the browser in to Foyer, in one sign-in",
    async (headers) => {
      const [browser, ada] = [newBrowser(foyer), await foyer.newAccount()];
      const before = (await eventsOf(foyer, ada.id)).length;
      const { location, sent } = await browser.follow(sendOwnForm(browser, ada, headers));
      expect([location.split("?")[0], sent.state]).toEqual([CALLBACK, "s"]);
      expect(holderOf(sent.token).id).toBe(ada.id);
      expect((await eventsOf(foyer, ada.id)).slice(before)).toMatchObject([
        { kind: "signed_in", client_id: "sso" },
      ]);
      expect([...browser.cookies.keys()]).toEqual(["foyer_session"]);
      expect(await isLive(await continueAt(browser, ada))).toBe(true);

      await browser.get(`/auth/logout?clientID=sso&token=${sent.token}`);
      expect(await browser.isSignedIn()).toBe(false);
    },
  );

  test("so does a sign-up", async () => {
    const browser = newBrowser(foyer);
    await sendOwnForm(browser, { email: newEmail() }, OWN, "/auth/signup?clientID=sso");
    expect(await browser.isSignedIn()).toBe(true);
  });

  test.each([
    ["a client without the key", OWN, "shop", 302],
    ["a request that names no origin", { referer: CALLBACK }, "sso", 302],
    ["a program that asks for JSON", { ...OWN, accept: "application/json" }, "sso", 200],
    ["a hidden origin", { origin: "null" }, "sso", 403],
    ["a foreign site", { origin: "https://shop.example.evil.test" }, "sso", 403],
    ["the same host by http", { origin: "http://shop.example" }, "sso", 403],
  ])("%s gets no session", async (_, headers, clientID, status) => {
    const [browser, ada] = [newBrowser(foyer), await foyer.newAccount()];
    const answer = await sendOwnForm(browser, ada, headers, `/auth/login?clientID=${clientID}`);
    expect(answer.status).toBe(status);
    expect(answer.cookies).toEqual([]);
    const { id } = await foyer.db("accounts").where({ uuid: ada.id }).first();
    expect(await foyer.db("tokens").where({ account_id: id, purpose: "session" })).toEqual([]);
  });

  test("nor does a JSON call from the app's site", async () => {
    const fields = { email: newEmail(), password: PASSWORD };
    for (const route of ["signup", "login"]) {
      const { json, cookies } = await foyer.postJson(`/auth/${route}?clientID=sso`, fields, OWN);
      expect([Object.keys(json), cookies]).toEqual([["token"], []]);
    }
  });

  test("a refusal goes to the callback as it does without the key", async () => {
    const [browser, ada] = [newBrowser(foyer), await foyer.newAccount()];
    const { sent, cookies } = await sendOwnForm(browser, ada, OWN, "/auth/login?clientID=staff");
    expect([sent, cookies]).toEqual([{ error: "access_denied" }, []]);
  });

  test("the session begins after the second factor, and not before", async () => {
    const [browser, ada] = [newBrowser(foyer), await foyer.newAccount()];
    const code = await enrolTotp(foyer, ada.token);
    const { location } = await sendOwnForm(browser, ada, CROSS_SITE);
    await browser.get(location);
    expect(await browser.isSignedIn()).toBe(false);
    expect((await browser.post(location, { totpCode: code() })).sent.token).toBeDefined();
    expect(await browser.isSignedIn()).toBe(true);
  });

  test.each(["google", "facebook"])("the app's link to %s begins one", async (provider) => {
    const browser = newBrowser(foyer);
    const { location } = await browser.get(`/auth/${provider}?clientID=sso`);
    const profile = JSON.stringify({ sub: "1", id: "1", email: newEmail(), email_verified: true });
    const back = await apiAt("").postForm(location, { profile });
    expect((await browser.get(pathOf(back.location))).sent.token).toBeDefined();
    expect(await browser.isSignedIn()).toBe(true);
  });

  test("across sites, the new session still takes over the apps of the earlier one", async () => {
    const [browser, ada] = [newBrowser(foyer), await foyer.newAccount()];
    const earlier = (await browser.signIn(ada, "/auth/login?clientID=shop")).sent.token;
    const cookie = `foyer_session=${browser.cookies.get("foyer_session")}`;
    const { sent } = await browser.follow(sendOwnForm(browser, ada, CROSS_SITE));

    expect((await foyer.get("/account", { cookie, accept: "text/html" })).status).not.toBe(200);
    expect([await isLive(earlier), await isLive(sent.token)]).toEqual([true, true]);
    await browser.post("/account/sign-out");
    expect([await isLive(earlier), await isLive(sent.token)]).toEqual([false, false]);
  });

  test("the link of a handover signs no other browser in, and expires", async () => {
    const [stranger, visitor] = [newBrowser(foyer), newBrowser(foyer)];
    const ada = await foyer.newAccount();
    await visitor.signIn(ada);
    const { location } = await sendOwnForm(stranger, await foyer.newAccount(), CROSS_SITE);

    expect((await visitor.get(location)).cookies).toEqual([]);
    expect((await visitor.get("/account")).text).toContain(ada.email);
    foyer.clock.advance(2 * MINUTE);
    expect((await stranger.get(location)).location).toBe(`${foyer.url}/account`);
  });
});

describe("where an address has to be verified", () => {
  const foyer = useFoyer({ FOYER_EMAIL_VERIFICATION: "required" }, CLIENTS);

  test("the session begins once the link is used in that browser", async () => {
    const [browser, email] = [newBrowser(foyer), newEmail()];
    const { sent } = await sendOwnForm(browser, { email }, CROSS_SITE, "/auth/signup?clientID=sso");
    expect([sent.error, await browser.isSignedIn()]).toEqual(["email_not_verified", false]);

    const [link] = await linksIn(foyer, email, "verify");
    await browser.get(link);
    expect((await browser.follow(browser.post(link))).sent.token).toBeDefined();
    expect(await browser.isSignedIn()).toBe(true);
  });
});
