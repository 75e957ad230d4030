import { expect, test } from "vitest";
import { setUpTotp } from "../support/account-page.ts";
import { newEmail, PASSWORD } from "../support/api.ts";
import { defineAttributes } from "../support/attributes.ts";
import { folderWith } from "../support/files.ts";
import { startFoyer } from "../support/foyer.ts";
import { copyReleasedTheme } from "../support/released-theme.ts";
import { adminBrowser, errorAt, find, newBrowser } from "../support/session.ts";
import { newGroup, sendForm, valuesOn } from "../support/tasks.ts";

const STARTS = [
  "/auth/signup?clientID=shop",
  "/account",
  "/admin",
  "/admin/settings",
  "/admin/delivery",
];

/** Pages that differ only in an ID or in the values of their filters are of one kind. */
const kindOf = (path) => path.replace(/[\da-f-]{36}/g, ":id").replace(/(?<!section)=[^&]*/g, "");

/** One page of each kind that links lead to, by its path. */
async function crawl(browser) {
  const [pages, queue] = [new Map(), new Map(STARTS.map((path) => [kindOf(path), path]))];
  for (const path of queue.values()) {
    const page = await browser.get(path);
    pages.set(path, page);
    for (const [link] of page.text.matchAll(/<a\s[^>]*href="\/(?:account|admin)[^"]*"/g)) {
      const next = find({ text: link }, /href="([^"#]+)/);
      queue.set(kindOf(next), queue.get(kindOf(next)) ?? next);
    }
  }
  return pages;
}

test.each([
  ["layouts", ["views/layouts"]],
  ["partials", ["views/partials"]],
  ["pages", ["views/pages"]],
  ["templates, messages and styles", ["views", "public"]],
])("a theme with the first release's %s still serves every page", async (_, paths) => {
  const foyer = await startFoyer({ FOYER_THEME_DIR: copyReleasedTheme(folderWith(), paths) });
  const admin = await adminBrowser(foyer);
  await newGroup(admin, "Staff");
  expect((await setUpTotp(foyer, admin)).backupCodes).toHaveLength(10);

  const pages = await crawl(admin);
  const isBroken = ({ status, text }) => status >= 400 || /\bundefined\b|\[object /.test(text);
  expect([...pages].filter(([, page]) => isBroken(page)).map(([path]) => path)).toEqual([]);
  expect([...pages.keys()]).toEqual(
    expect.arrayContaining(["/account/totp/remove", "/account/delete", "/admin/groups/new"]),
  );

  const form = pages.get("/admin/groups/new");
  const action = /<form class="form".*<\/form>/s.exec(form.text)[0];
  const refused = await sendForm(admin, { text: action }, { name: "Staff" });
  const hasOldMessages = paths.includes("views");
  expect(errorAt(refused, "name")).toBe(
    hasOldMessages ? "A group has this name already." : "A group with this name already exists.",
  );
  expect((await sendForm(admin, { text: action }, { name: "Other" })).status).toBe(303);
});

const startWithOldTheme = (env) =>
  startFoyer({ FOYER_THEME_DIR: copyReleasedTheme(folderWith(), ["views"]), ...env });

test.each(["branding", "sign-up", "methods"])(
  "with its fields, saving the %s settings untouched changes none",
  async (page) => {
    const foyer = await startWithOldTheme();
    const admin = await adminBrowser(foyer);
    const { text } = await admin.get(`/admin/settings/${page}`);
    const form = /<form class="form".*?<\/form>/s.exec(text)[0];
    const checked = form.replace(/<input type="radio"(?![^>]*checked)[^>]*>/g, "");
    const values = Object.entries(valuesOn({ text: checked })).map(([name, value]) => [
      name,
      Array.isArray(value) ? value.map(() => "on") : value,
    ]);
    expect(form).not.toMatch(/<input type="color"[^>]*name=/);
    const saved = await admin.post(`/admin/settings/${page}`, Object.fromEntries(values));
    expect([saved.status, await foyer.db("settings")]).toEqual([303, []]);
  },
);

test("with its form, people can accept the terms, and an attribute has its label", async () => {
  const foyer = await startWithOldTheme({ FOYER_TERMS_URL: "https://shop.example/terms" });
  await defineAttributes(foyer);
  const browser = newBrowser(foyer);
  const form = await browser.get("/auth/signup?clientID=shop");
  expect(form.text.match(/hreflang="[\w-]+"/g)).toEqual(['hreflang="de"']);

  const typed = { email: newEmail(), password: PASSWORD };
  const terms = await browser.follow(sendForm(browser, form, typed));
  expect(terms.text).toContain("https://shop.example/terms");

  const details = await browser.follow(sendForm(browser, terms));
  expect(details.text).toContain("Team &lt;b&gt;{name}");
  const team = /name="([^"]*team)"/.exec(details.text)[1];
  expect((await sendForm(browser, details, { [team]: "Ops" })).sent.token).toBeDefined();
});
