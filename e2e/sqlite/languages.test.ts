import { expect, test } from "vitest";
import { parseValue } from "../../src/core/model/attribute.ts";
import { LANGUAGES } from "../../src/core/model/language.ts";
import { withoutIsolates } from "../../src/ui/direction.ts";
import { loadCatalogues } from "../../src/ui/messages.ts";
import { setUpTotp } from "../support/account-page.ts";
import { newEmail, PASSWORD, pathOf } from "../support/api.ts";
import { folderWith } from "../support/files.ts";
import { startFoyer, useFoyer } from "../support/foyer.ts";
import { openIdClients } from "../support/openid.ts";
import {
  errorAt,
  find,
  headingOf,
  languageOf,
  linkOn,
  newBrowser,
  signedInBrowser,
} from "../support/session.ts";
import { sendForm } from "../support/tasks.ts";

const SIGN_IN = "/auth/login?clientID=shop";
const SIGN_UP = "/auth/signup?clientID=shop";

const foyer = useFoyer({}, openIdClients());
const catalogues = loadCatalogues({});

const directionOf = (page) => find(page, /<html[^>]* dir="(\w+)"/) ?? "ltr";

test.each(LANGUAGES.slice(1))("%s is the language of a sign-up and its mail", async (language) => {
  const [browser, email] = [newBrowser(foyer, { "accept-language": language }), newEmail()];
  const direction = language === "ar" ? "rtl" : "ltr";
  const [t, english] = [language, "en"].map(catalogues.translator);

  const page = await browser.get(SIGN_UP);
  expect([languageOf(page), directionOf(page)]).toEqual([language, direction]);
  expect(headingOf(page)).toBe(t("signUp.title"));
  expect(headingOf(page)).not.toBe(english("signUp.title"));

  await browser.post(SIGN_UP, { email, password: PASSWORD });
  const { subject, html } = await foyer.smtp.nextMail(email);
  expect([languageOf({ text: html }), directionOf({ text: html })]).toEqual([language, direction]);
  expect(subject).toBe(withoutIsolates(t("mail.verify.subject", { client: "Shop" })));
  expect(await foyer.db("accounts").where({ email }).pluck("language")).toEqual([language]);
});

test("the switcher names each language in that language, and leads to the same page", async () => {
  const browser = newBrowser(foyer);
  const first = await browser.get(SIGN_UP);
  for (const language of LANGUAGES) {
    const name = catalogues.nameOf(language).replace(/[()]/g, "\\$&");
    const page = await browser.get(linkOn(first, name));
    expect([languageOf(page), headingOf(page)]).toEqual([
      language,
      catalogues.translator(language)("signUp.title"),
    ]);
  }
});

test("a count takes its language's plural form", () => {
  const say = (language, counts) =>
    counts.map((count) =>
      catalogues
        .translator(language)("refusal.limit.characters", { count })
        .replace(/\p{Nd}/gu, ""),
    );
  expect(new Set(say("pl", [1, 22, 25])).size).toBe(3);
  expect(new Set(say("ar", [1, 2, 3, 11, 100])).size).toBe(5);
  expect(new Set(say("ja", [1, 2, 25])).size).toBe(1);
});

test("a date is written as the language writes it", async () => {
  const browser = await signedInBrowser(foyer, { language: "ja" });
  const page = await browser.get("/account?section=devices");
  expect(find(page, /<time[^>]*>([^<]+)/)).toMatch(/^\d{4}(?:年|\/)\d+(?:月|\/)\d+/);
});

test("an address keeps its own order inside an Arabic sentence", () => {
  const [arabic, english] = ["ar", "en"].map(catalogues.translator);
  const values = { account: "1ada@example.com" };
  expect(arabic("ask.attributes.text", values)).toContain("\u20681ada@example.com\u2069");
  expect(english("ask.attributes.text", values)).not.toMatch(/\p{Bidi_Control}/u);
});

test("a theme adds a language, which takes what it lacks from its relative or from English", async () => {
  const themed = await startFoyer({
    FOYER_THEME_DIR: folderWith({
      "views/messages/sv/own.json": JSON.stringify({
        "signIn.title": "Logga in",
        "refusal.passwordTooShort": "Minst {count, plural, one {ett tecken} other {# tecken}}.",
        "mail.verify.subject": "Bekräfta din adress hos {client}",
      }),
      "views/messages/de_CH/own.json": '{ "signUp.title": "Grüezi" }',
      "views/messages/he/own.json": '{ "signIn.title": "כניסה" }',
      "views/messages/old/own.json": '{ "kept": "by the theme’s author" }',
    }),
  });
  const inSwedish = newBrowser(themed, { "accept-language": "sv-SE" });
  const page = await inSwedish.get(SIGN_IN);
  expect([languageOf(page), headingOf(page)]).toEqual(["sv", "Logga in"]);
  expect(linkOn(await themed.get(SIGN_IN), "Svenska")).toContain("lang=sv");
  expect(headingOf(await inSwedish.get(SIGN_UP))).toBe(catalogues.en["signUp.title"]);

  const email = newEmail();
  const refused = await inSwedish.follow(inSwedish.post(SIGN_UP, { email, password: "kort" }));
  expect(errorAt(refused, "password")).toMatch(/^Minst \d+ tecken\.$/);
  await inSwedish.post(SIGN_UP, { email, password: PASSWORD });
  expect((await themed.smtp.nextMail(email)).subject).toBe("Bekräfta din adress hos Shop");

  expect(headingOf(await themed.get(`${SIGN_UP}&lang=de-CH`))).toBe("Grüezi");
  expect(headingOf(await themed.get(`${SIGN_IN}&lang=de-CH`))).toBe("Anmelden");
  expect(directionOf(await themed.get(`${SIGN_IN}&lang=he`))).toBe("rtl");
});

test("an account whose language has left with its theme gets the browser's", async () => {
  const browser = await signedInBrowser(foyer, { headers: { "accept-language": "it" } });
  await foyer.db("accounts").where({ uuid: browser.id }).update({ language: "sv" });
  expect(languageOf(await browser.get("/account"))).toBe("it");
});

test("a code and a date can be typed in the keyboard's own digits", async () => {
  const arabic = (text) => text.replace(/\d/g, (digit) => "٠١٢٣٤٥٦٧٨٩"[digit]);
  const browser = await signedInBrowser(foyer);
  const { code, backupCodes } = await setUpTotp(foyer, browser);
  for (const typed of [code(1), backupCodes[0]]) {
    const credentials = { email: browser.email, password: PASSWORD, totpCode: arabic(typed) };
    expect((await foyer.postJson("/auth/login?clientID=rest", credentials)).status).toBe(200);
  }
  for (const typed of [arabic("1990-05-31"), "１９９０－０５－３１"]) {
    expect(parseValue({ type: "date" }, typed)).toEqual({ value: "1990-05-31" });
  }
});

test("the language lasts through a logout, and from a mail about a change to its sign-in", async () => {
  const browser = await signedInBrowser(foyer);
  const question = await browser.get("/oidc/logout?ui_locales=it");
  expect(languageOf(await browser.follow(sendForm(browser, question, { logout: "yes" })))).toBe(
    "it",
  );

  const owner = await signedInBrowser(foyer, { language: "ar" });
  await setUpTotp(foyer, owner);
  const [link] = (await foyer.smtp.nextMail(owner.email)).links;
  const elsewhere = newBrowser(foyer, { "accept-language": "en" });
  expect(languageOf(await elsewhere.follow(elsewhere.get(pathOf(link))))).toBe("ar");
});

test("the page for a device's code has the switcher", async () => {
  const browser = newBrowser(foyer);
  const link = linkOn(await browser.get("/oidc/device"), "Polski");
  expect(languageOf(await browser.get(pathOf(link)))).toBe("pl");
});
