import { describe, expect, test } from "vitest";
import { createInvites } from "../../../src/core/features/administration/create-invites.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { DAY, MINUTE } from "../../../src/platform/clock.ts";
import { FORM, newEmail, PASSWORD } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { PAGE, proxyAt, SITE } from "../../support/forward-auth.ts";
import { installForTest, startFoyer, useFoyer } from "../../support/foyer.ts";
import { allMailTo, linksIn, useLink } from "../../support/mail.ts";
import { openIdClients, REDIRECT_URI, relyingParty } from "../../support/openid.ts";
import {
  adminBrowser,
  alertOf,
  headingOf,
  linkOn,
  newBrowser,
  signedInBrowser,
} from "../../support/session.ts";
import { isFresh, sendForm, valuesOn } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";

describe("with verification required", () => {
  const foyer = useFoyer({ FOYER_EMAIL_VERIFICATION: "required" }, [
    ...openIdClients(),
    { clientID: "docs", origins: [SITE] },
  ]);

  async function signUpFrom(browser, signInPage) {
    const email = newEmail();
    const page = await browser.signIn({ email }, linkOn(signInPage, "Create an account"));
    return { email, page, link: (await linksIn(foyer, email, "verify"))[0] };
  }
  const signUpAtShop = async (browser) =>
    signUpFrom(browser, await browser.get("/auth/login?clientID=shop&state=s"));

  test("confirming in the same browser ends at the guarded page that was asked for", async () => {
    const [browser, proxy] = [newBrowser(foyer), proxyAt(foyer)];
    const { link } = await signUpFrom(browser, await proxy.fetchCode(browser));
    const { location } = await browser.follow(browser.post(link));
    expect((await proxy.ask(location)).location).toBe(PAGE);
  });

  test("and finishes an OpenID request", async () => {
    const [browser, request] = [
      newBrowser(foyer),
      await (await relyingParty(foyer, "wiki")).begin(),
    ];
    const { email, link } = await signUpFrom(
      browser,
      await browser.follow(browser.get(request.path)),
    );
    const tokens = await request.finish((await browser.follow(browser.post(link))).location);
    expect(tokens.claims()).toMatchObject({ email, email_verified: true });
  });

  test("and a sign-up on the app's own form", async () => {
    const [browser, email] = [newBrowser(foyer), newEmail()];
    const body = `${new URLSearchParams({ email, password: PASSWORD })}`;
    const init = { method: "POST", body, headers: { "content-type": FORM } };
    expect((await browser.get("/auth/signup?clientID=shop&state=s", init)).sent.error).toBe(
      "email_not_verified",
    );
    const { sent } = await browser.post((await linksIn(foyer, email, "verify"))[0]);
    expect(sent).toEqual({ state: "s", token: expect.any(String) });
  });

  test("another browser gets no token, but a sign-in that keeps the flow; the first then goes on", async () => {
    const [browser, phone] = [newBrowser(foyer), newBrowser(foyer)];
    const { email, link } = await signUpAtShop(browser);
    await signUpAtShop(phone);
    const done = await phone.post(link);
    expect([headingOf(done), await phone.isSignedIn()]).toEqual(["Email address confirmed", false]);
    const signIn = await phone.get(linkOn(done, "Continue to Shop"));
    expect((await sendForm(phone, signIn, { password: PASSWORD })).sent.state).toBe("s");

    const reloaded = await browser.get(`/auth/verify-email?clientID=shop&sent=1&email=${email}`);
    expect(reloaded.sent).toEqual({ state: "s", token: expect.any(String) });
  });

  test.each([
    [
      "a sign-out",
      async (browser, email) => {
        await browser.signIn({ email });
        await browser.post("/account/sign-out");
      },
    ],
    [
      "an app's logout",
      async (browser, email) => {
        const { token } = (await browser.signIn({ email }, "/auth/login?clientID=shop")).sent;
        await foyer.get(`/auth/logout?clientID=shop&token=${token}`);
      },
    ],
    ["ten minutes", () => foyer.clock.advance(11 * MINUTE)],
  ])("after %s, the page that waited lets nobody in", async (_, pass) => {
    const browser = newBrowser(foyer);
    const { email, link } = await signUpAtShop(browser);
    await useLink(foyer, link);
    await pass(browser, email);
    const page = await browser.follow(
      browser.get(`/auth/verify-email?clientID=shop&sent=1&email=${email}`),
    );
    expect([headingOf(page), await browser.isSignedIn()]).toEqual(["Sign in", false]);
  });

  test("a sign-in that has waited is no fresher than its password", async () => {
    const browser = newBrowser(foyer);
    const { link } = await signUpAtShop(browser);
    foyer.clock.advance(DAY);
    await browser.post(link);
    expect([await browser.isSignedIn(), await isFresh(browser)]).toEqual([true, false]);
  });

  test("a sign-in sends a link if the last has expired, whose page keeps the flow too", async () => {
    const browser = newBrowser(foyer);
    const { email, link } = await signUpAtShop(browser);
    await browser.signIn({ email }, "/auth/login?clientID=shop");
    expect(await allMailTo(foyer, email)).toHaveLength(1);

    foyer.clock.advance(4 * DAY);
    expect(linkOn(await browser.get(link), "Get a new link")).toContain("state=s");
    await browser.signIn({ email }, "/auth/login?clientID=shop");
    expect(
      (await browser.post((await linksIn(foyer, email, "verify"))[0])).sent.token,
    ).toBeDefined();
  });

  test.each([
    ["proves the address that it was mailed to", 1, (email) => email.toUpperCase(), true],
    ["proves no other", 1, () => newEmail(), false],
    ["proves none if it came with others", 2, (email) => email, false],
  ])("a mailed invite %s", async (_, count, typed, isProved) => {
    const email = newEmail();
    const { invites } = await createInvites(foyer.core, OPERATOR, { count, email });
    const fields = { email: typed(email), password: PASSWORD, invite: invites[0].code };
    const { json } = await foyer.postJson("/auth/signup?clientID=shop", fields);
    expect(json.token !== undefined).toBe(isProved);
  });
});

describe("an invite", () => {
  async function invited(clients) {
    const foyer = await startFoyer({}, await installForTest(clients));
    const [admin, email] = [await adminBrowser(foyer), newEmail()];
    await sendForm(admin, await admin.get("/admin/invites/new"), { email });
    return { foyer, browser: newBrowser(foyer), link: (await linksIn(foyer, email, "invite"))[0] };
  }

  test.each([
    ["OpenID Connect", { redirectURIs: [REDIRECT_URI] }, "https://wiki.example/"],
    ["forward auth", { origins: [SITE] }, `${SITE}/`],
    ["the redirect flow", { callbackURL: CALLBACK }, CALLBACK],
  ])("leads to the one real app, and not to the demo, for %s", async (_, keys, end) => {
    const { browser, link } = await invited([{ clientID: "app", ...keys }]);
    const { location } = await browser.follow(
      sendForm(browser, await browser.get(link), { password: PASSWORD }),
    );
    expect([location.split("?")[0], await browser.isSignedIn()]).toEqual([end, true]);
  });

  test("says that it is used or unknown before a password is typed", async () => {
    const { foyer, browser, link } = await invited([]);
    await sendForm(browser, await browser.get(link), { password: PASSWORD });
    const page = await foyer.get(link);
    expect([headingOf(page), "password" in valuesOn(page)]).toEqual([
      "This invite has already been used",
      false,
    ]);
    expect(alertOf(await foyer.get(`${link}x`))).toMatch(/unknown/);
  });
});

describe("a way on or back", () => {
  const foyer = useFoyer({}, openIdClients());

  test("from “Confirm that it is you”", async () => {
    const browser = await signedInBrowser(foyer);
    foyer.clock.advance(11 * MINUTE);
    const page = await browser.follow(browser.get("/account/password"));
    expect([headingOf(page), linkOn(page, "Cancel")]).toEqual([
      "Confirm that it is you",
      "/account",
    ]);
  });

  test("from an app's sign-in page", async () => {
    const back = linkOn(await foyer.get("/auth/login?clientID=shop"), "Back to Shop");
    expect((await foyer.get(back)).location).toBe("https://shop.example/");
  });

  test("from a second step that has expired, with its state", async () => {
    const [browser, account] = [newBrowser(foyer), await foyer.newAccount()];
    await enrolTotp(foyer, account.token);
    const { location } = await browser.signIn(account, "/auth/login?clientID=shop&state=s");
    foyer.clock.advance(11 * MINUTE);
    expect(linkOn(await browser.get(location), "Sign in again")).toBe(
      "/auth/login?clientID=shop&state=s",
    );
  });

  test.each([
    ["?client_id=wiki", "Back to Wiki", "https://wiki.example/"],
    ["", "Sign in", "/account"],
  ])("from “You are signed out” after /oidc/logout%s", async (query, label, target) => {
    const browser = await signedInBrowser(foyer);
    const page = await browser.follow(
      sendForm(browser, await browser.get(`/oidc/logout${query}`), { logout: "yes" }),
    );
    expect([headingOf(page), linkOn(page, label)]).toEqual(["You are signed out", target]);
  });

  test.each([
    "/nowhere",
    "/auth/login",
    "/auth/login?clientID=rest",
    "/auth/change-email",
    "/auth/change-email/undo?key=x",
    "/auth/google/callback",
    "/auth/forward",
    "/oidc/authorize",
  ])("from the error at %s", async (path) => {
    const page = await newBrowser(foyer).get(path);
    expect(page.status).toBeGreaterThanOrEqual(400);
    expect(page.text).toMatch(/<main.*<a [^>]*href.*<\/main>/s);
  });
});
