import { expect, test } from "vitest";
import { MINUTE } from "../../../src/platform/clock.ts";
import { goToProvider } from "../../support/account-page.ts";
import { newEmail, PASSWORD, pathOf } from "../../support/api.ts";
import { useFoyer } from "../../support/foyer.ts";
import { openIdClients, relyingParty } from "../../support/openid.ts";
import { googleUser } from "../../support/providers.ts";
import {
  adminBrowser,
  languageOf,
  linkOn,
  newBrowser,
  OWN_SIGN_IN,
  signedInBrowser,
} from "../../support/session.ts";
import { sendForm } from "../../support/tasks.ts";

const foyer = useFoyer({}, openIdClients());

const GERMAN = { "accept-language": "de-AT, en;q=0.5" };

test.each([
  ["the footer's choice", "en", "&lang=de", {}, "de"],
  ["the browser's language", "en", "", GERMAN, "de"],
  ["the account's, where nobody has asked for one", "de", "", {}, "de"],
  ["a choice of English", "de", "&lang=en", GERMAN, "en"],
])("a reset is mailed in %s", async (_, language, query, headers, expected) => {
  const { email } = await signedInBrowser(foyer, { language });
  await foyer.postForm(`/auth/password-reset?clientID=shop${query}`, { email }, headers);
  expect(languageOf({ text: (await foyer.smtp.nextMail(email)).html })).toBe(expected);
});

test("a German account gets German on every page, in an English browser", async () => {
  const browser = await signedInBrowser(foyer, {
    language: "de",
    headers: { "accept-language": "en" },
  });
  foyer.clock.advance(11 * MINUTE);
  const paths = [
    "/account/password",
    "/auth/login?clientID=shop",
    "/auth/password-reset?clientID=shop",
    "/oidc/device",
    "/oidc/authorize?client_id=staff&response_type=code&scope=openid",
    "/oidc/authorize?client_id=nobody",
    "/nowhere",
    "/oidc/logout",
  ];
  let page;
  for (const path of paths) {
    page = await browser.follow(browser.get(path));
    expect(languageOf(page), path).toBe("de");
  }
  expect(languageOf(await browser.follow(sendForm(browser, page, { logout: "yes" })))).toBe("de");
  foyer.clock.advance(MINUTE);
  expect(languageOf(await browser.get(OWN_SIGN_IN))).toBe("en");
});

test("the footer's choice lasts through a provider, and until the profile says otherwise", async () => {
  const browser = newBrowser(foyer);
  await browser.get(linkOn(await browser.get("/auth/login?clientID=shop"), "Deutsch"));
  const departure = browser.get("/auth/google?clientID=foyer:self&hosted=1");
  expect(languageOf(await goToProvider(browser, departure, googleUser()))).toBe("de");
  expect(languageOf(await browser.get("/oidc/device"))).toBe("de");
  expect(
    languageOf(await browser.follow(browser.post("/account/profile", { language: "en" }))),
  ).toBe("en");
});

test("the console stays English, and ui_locales holds for the logout page", async () => {
  const admin = await adminBrowser(foyer);
  expect(languageOf(await admin.get("/oidc/logout?ui_locales=sv+de-CH"))).toBe("de");
  expect(languageOf(await admin.get("/admin/accounts/new"))).toBe("en");
});

test("an app that names the browser's own language does not override a German account", async () => {
  const [browser, { email }] = [
    newBrowser(foyer),
    await signedInBrowser(foyer, { language: "de" }),
  ];
  await browser.signIn({ email }, "/auth/login?clientID=shop&lang=en");
  expect(languageOf(await browser.get("/account"))).toBe("de");
});

test.each([
  ["an invite", "/admin/invites/new"],
  ["a welcome link", "/admin/accounts/new"],
])("%s follows its reader's browser, and so does their account", async (_, task) => {
  const [admin, browser, email] = [
    await adminBrowser(foyer),
    newBrowser(foyer, GERMAN),
    newEmail(),
  ];
  await admin.post(task, { count: "1", email });
  const page = await browser.get(pathOf((await foyer.smtp.nextMail(email)).links[0]));
  await sendForm(browser, page, { password: PASSWORD });
  expect([languageOf(page), languageOf(await browser.get("/account"))]).toEqual(["de", "de"]);
});

test("userinfo has the account's locale", async () => {
  const app = await relyingParty(foyer, "wiki");
  const tokens = await app.signIn(await signedInBrowser(foyer, { language: "de" }));
  expect((await app.userInfo(tokens)).locale).toBe("de");
});
