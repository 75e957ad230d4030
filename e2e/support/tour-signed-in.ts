import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { DAY } from "../../src/platform/clock.ts";
import { PASSWORD } from "./api.ts";
import { ORDERS } from "./apis.ts";
import { submit, submitCredentials } from "./browser.ts";
import { startLocal, startProduction } from "./deployment.ts";
import { codesOnPage, go, newAdministrator } from "./signed-in.ts";

/** Opens each kind of page of the account and the console, on an installation of its own. */
export async function tourSignedIn(page, visit) {
  const [foyer, local] = await Promise.all([startProduction(), startLocal()]);
  const open = async (name, path) => {
    await page.goto(foyer.address + path);
    await visit(name);
  };
  const step = async (name, control) => {
    await go(page, control);
    await visit(name);
  };
  try {
    await page.goto(/http:\S+\/admin\/setup\?key=[\w-]+/.exec(local.output.stdout)[0]);
    await visit("first-administrator");
    await tourUnconfirmed(page, foyer, { open, step, visit });
    await tourAccount(page, foyer, { open, step, visit });
    await tourOpenId(page, foyer, { open, step, visit });
    await tourConsole(page, foyer, { open, step, visit });
  } finally {
    await Promise.all([foyer.stop(), local.stop()]);
  }
}

async function tourUnconfirmed(page, foyer, { open, step, visit }) {
  await page.goto(`${foyer.address}/auth/signup?clientID=shop`);
  await submitCredentials(page, "ada@exmaple.com");
  await open("change-unconfirmed", "/account/email");
  await submit(page, { email: "ada@example.com" });
  await visit("change-sent");
  await step("account-unconfirmed", "Back to your account");
  await open("account-no-apps", "/account?section=apps");
  await open("needless", "/account/totp/remove");
  await open("confirm-it-is-you", "/auth/login?clientID=foyer:self");
  await page.context().clearCookies();
}

async function tourAccount(page, foyer, { open, step, visit }) {
  const { email } = await newAdministrator(foyer, "admin@example.com");
  await foyer.postJson("/v1/login", { email, password: PASSWORD, device_name: "Work phone" });
  await page.goto(`${foyer.address}/auth/login?clientID=shop`);
  await submitCredentials(page, email);
  await open("continue-as", "/auth/login?clientID=blog");

  await open("profile", "/account/profile");
  await open("password", "/account/password");
  await open("add-passkey", "/account/passkeys/new");
  await page.goto(`${foyer.address}/account/totp`);
  await step("totp", "Show the QR code");
  await submit(page, { totpCode: (await codesOnPage(page))() });
  await visit("backup-codes");
  await open("account", "/account");
  await step("account-security", "Security");
  await step("account-data", "Data");
  await step("account-devices", "Devices");
  await step("sign-out-device", "Sign out: Work phone");
  await open("account-german", "/account?lang=de");
  await page.locator(".languages summary").click();
  await visit("languages");
  await go(page, "English");
}

async function tourOpenId(page, foyer, { open, step, visit }) {
  const { json } = await foyer.postForm("/oidc/device-authorization", {
    client_id: "tv",
    scope: "openid",
  });
  await page.goto(`${foyer.address}/oidc/device`);
  await submit(page, { user_code: "ABCD" });
  await visit("device-code");
  await submit(page, { user_code: json.user_code });
  await visit("device-confirm");
  await step("device-signed-in", "Sign in the device");
  await open("not-in-group", "/oidc/authorize?client_id=staff&response_type=code&scope=openid");
  await open(
    "openid-error",
    "/oidc/authorize?client_id=wiki&response_type=code&redirect_uri=https://x.example",
  );
  await open(
    "consent",
    `/oidc/authorize?client_id=planner&response_type=code&resource=${ORDERS}&scope=openid+email+orders:read`,
  );
  await go(page, "Allow");
  await open("account-apps", "/account?section=apps");
  await step("withdraw-consent", "Withdraw: Trip Planner");
  await open("openid-logout", "/oidc/logout?client_id=wiki");
}

async function tourConsole(page, foyer, { open, step, visit }) {
  for (const name of ["billing", "support", "a.very.long.address.that.has.to.wrap.somewhere"]) {
    await foyer.newAccount({ email: `${name}@example.com` });
  }
  await foyer.signIn("support@example.com", "not the password");
  addEarlierSignIns(foyer);

  await open("console", "/admin");
  await step("console-accounts", "Accounts");
  await step("console-account", "support@example.com");
  await step("console-block", "Block: State");
  await open("console-new-account", "/admin/accounts/new");
  await page.goto(`${foyer.address}/admin/groups/new`);
  await submit(page, { name: "Staff" });
  await go(page, "Add a member");
  await submit(page, { email: "support@example.com" });
  await visit("console-group");
  await step("console-groups", "Groups");
  await open("console-new-invites", "/admin/invites/new");
  await submit(page, { count: "2", days: "7" });
  await visit("console-invites");
  await open("console-new-client", "/admin/clients/new");
  await submit(page, {
    clientID: "notes",
    name: "Notes",
    callbackURL: "https://notes.example/signed-in",
    redirectURIs: "https://notes.example/oidc",
  });
  await visit("console-client");
  await step("console-clients", "Clients");
  await step("console-audit", "Audit log");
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
