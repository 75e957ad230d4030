import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { DAY } from "../../src/platform/clock.ts";
import { submit } from "./browser.ts";
import { go } from "./signed-in.ts";

/** The console's part of `tourSignedIn`, for a browser that an administrator is signed in to. */
export async function tourConsole(page, foyer, ways) {
  for (const name of ["billing", "support", "a.very.long.address.that.has.to.wrap.somewhere"]) {
    await foyer.newAccount({ email: `${name}@example.com` });
  }
  await foyer.signIn("support@example.com", "not the password");
  addEarlierSignIns(foyer);

  await page.goto(`${foyer.address}/admin`);
  await tourSettings(page, foyer, ways);
  await tourPeople(page, foyer, ways);
  await tourClients(page, ways);
  await ways.step("console-delivery", "Delivery");
  await ways.step("console", "Overview");
  await ways.step("console-audit", "Audit log");
}

async function tourSettings(page, foyer, { open, step, visit }) {
  await step("console-settings", "Settings");
  await step("console-branding", "Branding");
  await step("console-mail", "Mail");
  await step("console-sign-up", "Sign-up");
  await step("console-methods", "Sign-in methods");
  await step("console-provider", "Set up: GitHub");
  await step("console-no-webhooks", "Webhooks");
  await open("console-new-webhook", "/admin/settings/webhooks/new");
  await submit(page, { url: `${foyer.url}/nothing-here` });
  await visit("console-secret");
  await step("console-webhook", "I have saved this");
  await page.goto(`${foyer.address}/admin/settings/attributes/new`);
  await submit(page, { name: "team", label: "Team" });
  await visit("console-attributes");
}

async function tourPeople(page, foyer, { open, step, visit }) {
  await page.goto(`${foyer.address}/admin/groups/new`);
  await submit(page, { name: "Staff" });
  await page.goto(page.url().replace(/\?.*/, "/members"));
  await page.getByLabel("support@example.com").check();
  await visit("console-members");
  await go(page, /^Add/);
  await visit("console-group");
  await step("console-groups", "Groups");
  await open("console-new-invites", "/admin/invites/new");
  await submit(page, { count: "2", days: "7" });
  await visit("console-invites");
  await step("console-accounts", "Accounts");
  await step("console-account", "support@example.com");
  const account = page.url().slice(foyer.address.length);
  await open("console-block", `${account}/block`);
  await open("console-role", `${account}/role`);
  await open("console-address", `${account}/email`);
  await open("console-explain", `${account}/explain?client=vault`);
  await open("console-merge-target", `${account}/merge`);
  await step("console-merge", "Preview: billing@example.com");
}

async function tourClients(page, { open, step, visit }) {
  await open("console-client-kinds", "/admin/clients/new");
  await step("console-new-client", /^Web app/);
  await submit(page, { name: "Notes", redirectURIs: "https://notes.example/oidc" });
  await visit("console-credentials");
  await open("console-client", "/admin/client?id=notes");
  await open("console-clients", "/admin/clients");
  await open("console-refused", "/admin/clients/refused");
}

/** Sample figures, so that the chart has more than today. */
function addEarlierSignIns({ installation }) {
  const database = new Sqlite(join(installation.folder, "data", "foyer.sqlite"));
  const insert = database.prepare("insert or replace into daily_counts values (?, ?, ?)");
  const today = Date.now() - (Date.now() % DAY);
  for (const [index, count] of [21, 24, 9, 7, 19, 23, 22, 18, 20, 6, 8, 17, 16].entries()) {
    insert.run(today - (index + 1) * DAY, "signed_in", count);
    insert.run(today - (index + 1) * DAY, "sign_in_failed", count % 5);
  }
  database.close();
}
