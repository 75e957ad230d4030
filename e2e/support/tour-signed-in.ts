import { PASSWORD } from "./api.ts";
import { ORDERS } from "./apis.ts";
import { submit, submitCredentials } from "./browser.ts";
import { startLocal, startProduction } from "./deployment.ts";
import { codesOnPage, go, newAdministrator } from "./signed-in.ts";
import { tourConsole } from "./tour-console.ts";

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
    await submitCredentials(page, "admin@example.com");
    await page.goto(`${local.address}/admin`);
    await visit("console-first-run");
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
  await open("account-german", "/account?section=security&lang=de");
  await page.goto(`${foyer.address}/account?section=devices&lang=ar`);
  await page.locator(".languages summary").click();
  await visit("account-arabic");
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
