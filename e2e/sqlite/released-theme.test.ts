import { expect, test } from "vitest";
import { setUpTotp } from "../support/account-page.ts";
import { folderWith } from "../support/files.ts";
import { startFoyer } from "../support/foyer.ts";
import { copyReleasedTheme } from "../support/released-theme.ts";
import { adminBrowser, errorAt, find } from "../support/session.ts";
import { newGroup, sendForm } from "../support/tasks.ts";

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
  expect(errorAt(refused, "name")).toBe("A group has this name already.");
  expect((await sendForm(admin, { text: action }, { name: "Other" })).status).toBe(303);
});
