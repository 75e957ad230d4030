import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCatalogues } from "../../src/ui/messages.ts";
import { runCommand } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { installForTest, startFoyer } from "../support/foyer.ts";
import { OWN_SIGN_IN, signedInBrowser } from "../support/session.ts";

test("the name, logo and accent colour are on Foyer's own pages and mails", async () => {
  const logo = "https://cdn.example/acme.png";
  const foyer = await startFoyer({
    FOYER_NAME: "Acme & Co",
    FOYER_LOGO_URL: logo,
    FOYER_ACCENT: "#71C",
  });
  const browser = await signedInBrowser(foyer);
  for (const { text, headers } of [await foyer.get(OWN_SIGN_IN), await browser.get("/account")]) {
    expect(text).toMatch(
      /<title>.* · Acme &amp; Co<.*accent\.css.*src="https:\/\/cdn\.example\/acme\.png"/s,
    );
    expect(text).not.toContain("Foyer");
    expect(headers.get("content-security-policy")).toContain("img-src 'self' https://cdn.example;");
  }
  expect((await foyer.get("/assets/accent.css")).text).toContain("--accent: #7711cc");

  await browser.post("/account/recovery-key");
  const { subject, html } = await foyer.smtp.nextMail(browser.email);
  expect(subject).toContain("Acme & Co");
  expect(html).toMatch(/acme\.png.*#7711cc/s);
});

test("a theme's templates, files and messages go before the packaged ones", async () => {
  const FOYER_THEME_DIR = folderWith({
    "views/partials/social-buttons.eta": "<p>Terms of <%= it.client.name %></p>",
    "views/mails/mail.eta": "<p>Own mail: <%= it.heading %></p>",
    "views/messages/en/own.json": '\uFEFF{ "signIn.title": "Come in" }',
    "public/theme.css": "body { color: red }",
    "public/icon.svg": "<svg/>",
    "public/fonts/Grün Sans.woff2": "a font",
    "public/.git/config": "private",
  });
  const foyer = await startFoyer({ FOYER_THEME_DIR });
  const { text } = await foyer.get("/auth/login?clientID=shop");
  expect(text).toMatch(/foyer\.css.*theme\.css.*<h1>Come in<.*Terms of Shop.*name="password"/s);
  expect((await foyer.get("/assets/icon.svg")).text).toBe("<svg/>");
  expect((await foyer.get("/assets/fonts/Grün Sans.woff2")).type).toBe("font/woff2");
  expect((await foyer.get("/assets/.git/config")).status).toBe(404);
  expect((await foyer.smtp.nextMail((await foyer.newAccount()).email)).html).toContain(
    "Own mail: Welcome",
  );
});

test.each([
  ['{ "signIn.titel": "x" }', /own\.json:1:\d+: signIn\.titel is not one of/],
  ['{ "signIn.lead": "Hi {user}" }', /signIn\.lead has no \{user\}/],
  ['{ "signIn.title": 1 }', /must be text/],
  ["[]", /must be an object/],
  [
    '{ "account.codesLeft": "{count, plural, one {# code}}" }',
    /cannot be read .* write a plural as/,
  ],
  ['{ "account.codesLeft": "{count, plurl, other {# codes}}" }', /cannot be read/],
  ['{ "account.codesLeft": "{count, plural, single {#} other {#}}" }', /plural form "single"/],
  ['{ "signIn.lead": "{client, number}" }', /cannot use \{client\} as a number/],
])("a theme's messages %s stop the start", (content, message) => {
  const themeFolder = folderWith({ "views/messages/en/own.json": content });
  expect(() => loadCatalogues({ themeFolder })).toThrow(message);
});

test.each(["<% if (it.title) { %>", "<h1><%= it.title </h1>"])(
  "a theme's template %s stops the start, and doctor names it",
  async (template) => {
    const env = { FOYER_THEME_DIR: folderWith({ "views/layouts/card.eta": template }) };
    const installation = await installForTest();
    expect(await runCommand(installation, ["serve"], env)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^foyer: .*card\.eta: .{10,200}\n$/),
    });
    const { stdout } = await runCommand(installation, ["doctor"], env);
    expect(stdout).toMatch(/FAIL +Theme: .*card\.eta/);
  },
);

test("a theme's link to nowhere stops the start in one line", async () => {
  const FOYER_THEME_DIR = folderWith({ "public/theme.css": "" });
  symlinkSync("missing.svg", join(FOYER_THEME_DIR, "public", "icon.svg"));
  const { stderr } = await runCommand(await installForTest(), ["serve"], { FOYER_THEME_DIR });
  expect(stderr).toMatch(/^foyer: cannot read .*icon\.svg: there is no such file\n$/);
});
