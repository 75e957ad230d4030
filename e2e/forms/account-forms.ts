import { randomUUID } from "node:crypto";
import { newEmail } from "../support/api.ts";
import { allowAtProvider, submit } from "../support/browser.ts";
import { googleUser } from "../support/providers.ts";
import { addVirtualAuthenticator, codesOnPage, go } from "../support/signed-in.ts";
import { PARTNERS_REQUEST } from "./site.ts";

/** A form for a new account that is signed in. `prepare` may return more of the scene. */
const task = (path, done, prepare = () => ({}), traits = {}) => ({
  route: `/account/${path}`,
  done,
  ...traits,
  async prepare(site, page) {
    const account = await site.signInAt(page);
    return { address: `/account/${path}`, ...(await prepare({ site, page, account })) };
  },
});

const typing = (fields) => () => ({ fields: fields() });

/** The page behind a link of the account page. */
async function behind(page, site, section, link) {
  await page.goto(`${site.address}/account?section=${section}`);
  await go(page, link);
  return { address: page.url() };
}

async function showQrCode({ site, page }) {
  await page.goto(`${site.address}/account/totp`);
  await go(page, "Show the QR code");
  return { address: page.url(), fields: { totpCode: (await codesOnPage(page))() } };
}

async function withTotp(scene) {
  await submit(scene.page, (await showQrCode(scene)).fields);
}

const withPasskey =
  (link, fields) =>
  async ({ site, page }) => {
    await addVirtualAuthenticator(page);
    await page.goto(`${site.address}/account/passkeys/new`);
    await submit(page, { name: "Key" });
    return { ...(await behind(page, site, "security", link)), fields };
  };

const connected =
  (name, profile) =>
  async ({ site, page }) => {
    await page.goto(`${site.address}/account?section=security`);
    await go(page, `Connect: ${name}`);
    await allowAtProvider(page, profile());
  };

const SCRIPTS = { needsScripts: true };

export const ACCOUNT_FORMS = [
  task(
    "profile",
    "Your profile is saved",
    typing(() => ({ name: "Ada" })),
  ),
  task(
    "username",
    "Your username is saved",
    typing(() => ({ username: `u-${randomUUID().slice(0, 8)}` })),
  ),
  task(
    "password",
    "Your password is saved",
    typing(() => ({ password: "eight candles by the door" })),
  ),
  task(
    "email",
    "Check your mail",
    typing(() => ({ email: newEmail() })),
  ),
  task(
    "email/correct",
    "Your email address has been corrected",
    typing(() => ({ email: newEmail() })),
  ),
  task("email/cancel", "The email change is cancelled", async ({ site, page }) => {
    await page.goto(`${site.address}/account/email`);
    await submit(page, { email: newEmail() });
  }),
  task(":provider/disconnect", "Disconnected", async (scene) => ({
    ...(await connected("Google", googleUser)(scene)),
    address: "/account/google/disconnect",
  })),
  task(
    "passkeys/new",
    "The passkey is added",
    () => ({ reach: addVirtualAuthenticator, fields: { name: "Key" } }),
    SCRIPTS,
  ),
  task(
    "passkeys/:id/rename",
    "The passkey is renamed",
    withPasskey("Rename: Key", { name: "Other" }),
    SCRIPTS,
  ),
  task("passkeys/:id/remove", "The passkey is removed", withPasskey("Remove: Key"), SCRIPTS),
  task("totp", "Scan this code"),
  task("totp/confirm", "Your authenticator app is on", showQrCode),
  task("totp/remove", "The authenticator app is removed", withTotp),
  task("backup-codes", "Your backup codes", withTotp),
  task("recovery-key", "Your recovery key"),
  task("devices/sign-out", "All other devices are signed out"),
  task("devices/:id/sign-out", "The device is signed out", ({ site, page }) =>
    behind(page, site, "devices", /^Sign out: /),
  ),
  task("apps/:id/withdraw", "access is withdrawn", async ({ site, page }) => {
    await page.goto(site.address + PARTNERS_REQUEST);
    await go(page, "Allow");
    return behind(page, site, "apps", "Withdraw: Partner");
  }),
  task("sign-out", "You are signed out"),
  {
    ...task("sign-out", "You are signed out", () => ({ address: "/account", button: "Sign out" })),
    name: "in the bar",
  },
  task("download", "Download my data", undefined, { isDownload: true }),
  task("delete", "Your account has been deleted"),
];
