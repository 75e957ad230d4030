import { expect, test } from "vitest";
import { claimsOf, newEmail, PASSWORD } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { askForCode } from "../../support/email-code.ts";
import { addNode, useFoyer } from "../../support/foyer.ts";
import { exportOf, importInto, ndjson } from "../../support/imports.ts";
import { useLink } from "../../support/mail.ts";
import { alertOf, eventsOf, headingOf, linkOn, newBrowser } from "../../support/session.ts";
import { sendForm, valuesOn } from "../../support/tasks.ts";
import { enrolTotp } from "../../support/totp.ts";

const SHOP = "/auth/login?clientID=shop&state=s";
const TERMS = "https://shop.example/terms?a=1&b=2";
const foyer = useFoyer(
  {
    FOYER_TERMS_URL: TERMS,
    FOYER_PRIVACY_URL: "https://shop.example/privacy",
    FOYER_TERMS_VERSION: "2026-01",
  },
  [{ clientID: "wiki", secret: "s".repeat(32), redirectURIs: [CALLBACK] }],
);

const accepted = async (id) =>
  (await eventsOf(foyer, id)).flatMap(({ kind, detail }) =>
    kind === "terms_accepted" ? detail : [],
  );

async function signUpOnPage(node = foyer) {
  const [browser, email] = [newBrowser(node), newEmail()];
  const page = await browser.get("/auth/signup?clientID=shop");
  const answer = await sendForm(browser, page, { email, password: PASSWORD });
  const { uuid: id } = await foyer.db("accounts").where({ email }).first();
  return { ...browser, answer, email, id };
}

test("the pages link to both, and only where they are set", async () => {
  const page = await foyer.get(SHOP);
  expect([linkOn(page, "Terms of use"), linkOn(page, "Privacy")]).toEqual([
    TERMS,
    "https://shop.example/privacy",
  ]);
  const without = await addNode(foyer, { FOYER_TERMS_URL: "", FOYER_TERMS_VERSION: "" });
  expect((await without.get("/auth/signup?clientID=shop")).text).not.toMatch(/terms/i);
  expect(headingOf(await foyer.get("/auth/data-deletion"))).toBe("Deleting your data");
});

test("the sign-up page records the acceptance, also while the address is awaited", async () => {
  const joined = await signUpOnPage();
  const atApp = await joined.get("/oidc/authorize?client_id=wiki&response_type=code");
  expect(atApp.sent.code).toBeDefined();
  expect([joined.answer.sent.token, await accepted(joined.id)]).toEqual([
    expect.any(String),
    ["2026-01"],
  ]);
  expect((await joined.get("/account")).text).toContain("Version 2026-01");
  const waiting = await signUpOnPage(
    await addNode(foyer, { FOYER_EMAIL_VERIFICATION: "required" }),
  );
  expect(await accepted(waiting.id)).toEqual(["2026-01"]);
});

test("a new version asks again at the next hosted sign-in, and holds up no program", async () => {
  const member = await signUpOnPage();
  const next = await addNode(foyer, { FOYER_TERMS_VERSION: "2026-06" });
  expect((await next.signIn(member.email)).status).toBe(200);

  const browser = newBrowser(next);
  const { location } = await browser.signIn(member, SHOP);
  const page = await browser.get(location);
  expect([linkOn(page, "Read the terms"), await browser.isSignedIn()]).toEqual([TERMS, false]);
  expect((await useLink(next, location, { acceptTerms: "2026-06" })).status).toBe(410);
  expect(alertOf(await browser.post(location))).toMatch(/Accept the terms/);
  expect(alertOf(await browser.post(location, { acceptTerms: "2026-01" }))).toMatch(/have changed/);

  expect((await sendForm(browser, page)).sent.state).toBe("s");
  expect((await browser.signIn(member, SHOP)).sent.token).toBeDefined();
  expect(await accepted(member.id)).toEqual(["2026-01", "2026-06"]);
});

test("they are asked for after the second factor, so that a stolen password accepts nothing", async () => {
  const account = await foyer.newAccount();
  const [code, browser] = [await enrolTotp(foyer, account.token), newBrowser(foyer)];
  await browser.get(SHOP);
  const { location } = await browser.post(SHOP, { ...account, acceptTerms: "2026-01" });
  expect(await accepted(account.id)).toEqual([]);
  expect((await browser.post(location, { totpCode: code() })).sent.token).toBeDefined();
  expect(await accepted(account.id)).toEqual(["2026-01"]);
});

test("a sign-up page from before a new version leads on to the new terms", async () => {
  const browser = newBrowser(foyer);
  const page = await browser.get("/auth/signup?clientID=shop");
  const fields = { email: newEmail(), password: PASSWORD, acceptTerms: "2025-01" };
  const terms = await browser.follow(sendForm(browser, page, fields));
  expect(await accepted(claimsOf((await sendForm(browser, terms)).sent.token).sub)).toEqual([
    "2026-01",
  ]);
});

test("whoever refuses them can delete their account, and use no app", async () => {
  const [account, browser] = [await foyer.newAccount(), await signUpOnPage()];
  const terms = await browser.follow(browser.signIn(account, SHOP));
  const signIn = await browser.get(linkOn(terms, "Delete my account instead"));
  expect(valuesOn(signIn).email).toBe(account.email);
  const deletion = await browser.follow(sendForm(browser, signIn, { password: PASSWORD }));
  expect([deletion.text.includes(account.email), await accepted(account.id)]).toEqual([true, []]);

  const atApp = await browser.follow(
    browser.get("/oidc/authorize?client_id=wiki&response_type=code"),
  );
  expect(headingOf(atApp)).toBe("Sign in");
  expect(headingOf(await sendForm(browser, deletion))).toBe("Your account has been deleted");
});

test("an app that shows the terms itself has their acceptance recorded", async () => {
  const send = (path, email, acceptTerms) =>
    foyer.postJson(`/auth/${path}?clientID=shop`, { email, password: PASSWORD, acceptTerms });
  const { sub, email } = claimsOf((await send("signup", newEmail(), "older")).json.token);
  expect(await accepted(sub)).toEqual([]);
  await send("login", email, "2026-01");
  await send("login", email, "2026-01");
  expect(await accepted(sub)).toEqual(["2026-01"]);

  const node = await addNode(foyer, { FOYER_EMAIL_CODE: "on" });
  const { path, challenge, code } = await askForCode(node, newEmail(), { acceptTerms: "2026-01" });
  const { token } = (await node.postJson(path, { challenge, code })).json;
  expect(await accepted(claimsOf(token).sub)).toEqual(["2026-01"]);
});

test("the record survives an export and an import", async () => {
  const member = await signUpOnPage();
  const line = (await exportOf(foyer.installation)).find(
    ({ accountID }) => accountID === member.id,
  );
  expect(line.termsAccepted).toEqual([{ version: "2026-01", accepted: expect.any(String) }]);
  const copy = { ...line, accountID: null, userId: null, email: newEmail() };
  await importInto(foyer.installation, ndjson(copy));
  expect((await newBrowser(foyer).signIn(copy, SHOP)).sent.token).toBeDefined();
});
