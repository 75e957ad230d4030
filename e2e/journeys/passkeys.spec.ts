import { newEmail } from "../support/api.ts";
import {
  emailField,
  expect,
  expectAccessible,
  heading,
  press,
  submit,
  submitCredentials,
  test,
} from "../support/browser.ts";
import { runCommand } from "../support/command.ts";
import { relyingParty } from "../support/openid.ts";
import { actAsPasswordManager } from "../support/password-manager.ts";
import { addVirtualAuthenticator, go, openAs } from "../support/signed-in.ts";
import { enrolTotp } from "../support/totp.ts";

// In local mode: a browser makes no passkey for a site whose certificate it does not trust.

async function addPasskey(page, local) {
  const account = await local.newAccount();
  await openAs(page, local, account);
  const authenticator = await addVirtualAuthenticator(page);
  await go(page, "Security");
  await go(page, "Add: Passkey");
  await submit(page, { name: "Laptop" });
  await expect(page.getByRole("status")).toHaveText("The passkey is added.");
  return { account, authenticator };
}

test("a passkey signs in by autofill, with no code @scripts", async ({ page, local }) => {
  const { account } = await addPasskey(page, local);
  await enrolTotp(local, account.token);
  await go(page, "Sign out");
  await page.goto(`${local.address}/demo/sign-in`, { waitUntil: "commit" });
  await expect(page.locator("[data-claim=sub]")).toHaveText(account.id);
});

test("a passkey signs in by button, is renamed and removed @scripts", async ({ page, local }) => {
  await addPasskey(page, local);
  await page.addInitScript(() => {
    PublicKeyCredential.isConditionalMediationAvailable = async () => false;
  });
  await go(page, "Sign out");
  await go(page, "Sign in");
  await go(page, "Use a passkey");
  await expect(heading(page)).toHaveText("Your account");

  await go(page, "Security");
  await go(page, "Add: Passkey");
  await press(page, "Create passkey");
  await expect(page.getByRole("alert")).toContainText("already has one");
  await go(page, "Cancel");
  await go(page, "Rename: Laptop");
  await submit(page, { name: "<Desk>" });
  await expectAccessible(page);
  await go(page, "Remove: <Desk>");
  await go(page, "Remove");

  await go(page, "Sign out");
  await go(page, "Sign in");
  await go(page, "Use a passkey");
  await expect(page.getByRole("alert")).toContainText("not accepted");
});

test("a password manager makes a passkey, and signs in by autofill @scripts", async ({
  page,
  local,
}) => {
  await page.addInitScript(actAsPasswordManager, { offersAutofill: true });
  const { account } = await addPasskey(page, local);
  await go(page, "Sign out");
  await page.goto(`${local.address}/demo/sign-in`, { waitUntil: "commit" });
  await expect(page.locator("[data-claim=sub]")).toHaveText(account.id);
});

test("a password manager that declines autofill signs in by button @scripts", async ({
  page,
  local,
}) => {
  await page.addInitScript(actAsPasswordManager, { hasViews: true });
  await addPasskey(page, local);
  await go(page, "Sign out");
  await go(page, "Sign in");
  await expect(page.getByRole("alert")).toBeHidden();
  await go(page, "Use a passkey");
  await expect(heading(page)).toHaveText("Your account");
});

test("the button takes over from an autofill that waits @scripts", async ({ page, local }) => {
  const { authenticator } = await addPasskey(page, local);
  await go(page, "Sign out");
  await authenticator.present(false);
  await go(page, "Sign in");
  await expect(page.locator("[name=email]")).toHaveAttribute("autocomplete", "username webauthn");
  await authenticator.present(true);
  await go(page, "Use a passkey");
  await expect(heading(page)).toHaveText("Your account");
});

test("a passkey signs in to an OpenID client, as two factors @scripts", async ({ page, local }) => {
  const { account } = await addPasskey(page, local);
  await go(page, "Sign out");
  const redirectUri = `${local.address}/healthz`;
  await runCommand(local.installation, ["client", "create", "spa", "--redirect-uri", redirectUri]);

  const { href, finish } = await (await relyingParty(local, "spa", { redirectUri })).begin();
  await page.goto(href, { waitUntil: "commit" });
  await page.waitForURL(`${redirectUri}?*`);
  expect((await finish(page.url())).claims()).toMatchObject({
    sub: account.id,
    amr: ["pop", "mfa"],
  });
});

test("a browser without the JSON functions signs up and in with a passkey @scripts", async ({
  page,
  local,
}) => {
  await page.addInitScript(() => {
    delete PublicKeyCredential.parseRequestOptionsFromJSON;
    delete PublicKeyCredential.parseCreationOptionsFromJSON;
    delete PublicKeyCredential.prototype.toJSON;
    PublicKeyCredential.isConditionalMediationAvailable = undefined;
  });
  await addVirtualAuthenticator(page);
  const email = newEmail();
  await page.goto(`${local.address}/auth/signup?clientID=foyer:self`);
  await emailField(page).fill(email);
  await go(page, "Sign up with a passkey");
  await expect(emailField(page)).toHaveValue(email);
  await go(page, "Continue");
  await expectAccessible(page);
  await go(page, "Create passkey");
  await go(page, "Sign out");
  await go(page, "Sign in");
  await go(page, "Use a passkey");
  await expect(page.locator("main")).toContainText(email);
});

test("a passkey is offered after a password, on a device that can keep one @scripts", async ({
  page,
  local,
}) => {
  const account = await local.newAccount();
  await addVirtualAuthenticator(page);
  await page.goto(`${local.address}/demo/sign-in`);
  await expect.poll(() => page.evaluate(() => document.cookie)).toContain("foyer_passkeys");
  await submitCredentials(page, account.email);
  await expect(heading(page)).toHaveText("Sign in faster next time");
  await expectAccessible(page);
  await go(page, "Create passkey");
  await expect(page.locator("[data-claim=sub]")).toHaveText(account.id);

  await page.context().clearCookies();
  await page.goto(`${local.address}/demo/sign-in`, { waitUntil: "commit" });
  await expect(page.locator("[data-claim=sub]")).toHaveText(account.id);
});

test("the page says so where scripts are off", async ({ page, local, javaScriptEnabled }) => {
  await openAs(page, local, await local.newAccount(), "/account/passkeys/new");
  await expect(page.getByText("Passkeys need JavaScript")).toBeVisible({
    visible: !javaScriptEnabled,
  });
});
