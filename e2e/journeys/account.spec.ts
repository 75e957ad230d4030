import { readFileSync } from "node:fs";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { newEmail, PASSWORD } from "../support/api.ts";
import {
  allowAtProvider,
  emailField,
  expect,
  follow,
  heading,
  press,
  queryOf,
  submit,
  submitCredentials,
  test,
} from "../support/browser.ts";
import { checkToken, newPerson } from "../support/protocols.ts";
import { googleUser } from "../support/providers.ts";
import { codesOnPage, go, openAs } from "../support/signed-in.ts";

const notice = (page) => page.getByRole("status");

test("a second app continues with one click or another account, until a logout", async ({
  page,
  elsewhere,
  foyer,
}) => {
  const [first, second] = [await foyer.newAccount(), await foyer.newAccount()];
  await openAs(elsewhere, foyer, second);
  await page.goto(`${foyer.address}/auth/login?clientID=shop`);
  await submitCredentials(page, first.email);

  await page.goto(`${foyer.address}/auth/login?clientID=blog`);
  await go(page, `Continue as ${first.email}`);
  await expect(heading(page)).toHaveText(`Hello ${first.email}`);
  await page.goto(`${foyer.address}/auth/login?clientID=blog`);
  await submitCredentials(page, second.email);
  await expect(heading(page)).toHaveText(`Hello ${second.email}`);

  await page.goto(`${foyer.address}/auth/logout?clientID=blog&token=${queryOf(page).token}`);
  await page.goto(`${foyer.address}/account`);
  await expect(heading(page)).toHaveText("Sign in");
  await elsewhere.reload();
  await expect(heading(elsewhere)).toHaveText("Your account");
});

test("username, address, password, name and language are changed", async ({ page, foyer }) => {
  const { username, email } = newPerson();
  await openAs(page, foyer, await foyer.newAccount());
  await go(page, "Add: Username");
  await submit(page, { username: "not valid!" });
  await expect(page.getByLabel("Username")).toHaveAccessibleDescription(/Use up to 64/);
  await submit(page, { username });

  await go(page, "Change: Email address");
  await submit(page, { email });
  await page.goto((await foyer.smtp.nextMail(email)).links[0]);
  await go(page, "Confirm address");
  await go(page, "Open your account");
  await go(page, "Security");
  await go(page, "Change: Password");
  await submit(page, { password: "another good password" });
  await expect(notice(page)).toHaveText("Your password is saved.");

  await go(page, "Profile");
  await go(page, "Add: Name");
  await page.getByLabel("Language").selectOption("Deutsch");
  await submit(page, { name: "Ada <b>L</b>" });
  await expect(page.getByRole("main")).toContainText(
    new RegExp(`Ihr Konto.*Ada <b>L</b>.*${username}.*${email}`, "s"),
  );
  expect((await foyer.signIn(username, "another good password")).status).toBe(200);
});

test("Google stays while it is the last authenticator, and is then disconnected and connected", async ({
  page,
  foyer,
}) => {
  const profile = googleUser();
  await page.goto(`${foyer.address}/account`);
  await go(page, "Continue with Google");
  await allowAtProvider(page, profile);
  await go(page, "Security");
  await go(page, "Disconnect: Google");
  await go(page, "Disconnect");
  await expect(page.getByRole("alert")).toContainText("only sign-in method");

  await go(page, "Cancel");
  await go(page, "Add: Password");
  await submit(page, { password: PASSWORD });
  await go(page, "Disconnect: Google");
  await go(page, "Disconnect");
  await go(page, "Connect: Google");
  await allowAtProvider(page, profile);
  await expect(notice(page)).toContainText("Connected");
});

test("an app is set up, its backup codes are saved, and one signs in", async ({
  page,
  context,
  foyer,
  javaScriptEnabled,
}) => {
  const account = await foyer.newAccount();
  await openAs(page, foyer, account);
  await go(page, "Security");
  await go(page, "Set up: Authenticator app");
  await go(page, "Show the QR code");
  await expect(page.locator(".qr-code svg")).toBeVisible();
  await submit(page, { totpCode: (await codesOnPage(page))() });
  const codes = await page.locator(".secrets").textContent();
  const [download] = await Promise.all([page.waitForEvent("download"), follow(page, "Download")]);
  expect(download.suggestedFilename()).toBe("backup-codes.txt");
  expect(readFileSync(await download.path(), "utf8")).toBe(`${codes}\n`);
  await expect(page.getByRole("button", { name: "Copy" })).toBeVisible({
    visible: javaScriptEnabled,
  });
  if (javaScriptEnabled) {
    await context.grantPermissions(["clipboard-read", "clipboard-write"]);
    await press(page, "Copy");
    await expect(page.getByRole("button", { name: "Copied" })).toBeVisible();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(codes);
  }
  await go(page, "I have saved this");

  await go(page, "Sign out");
  await openAs(page, foyer, account);
  await submit(page, { totpCode: codes.split("\n")[0] });
  await go(page, "Security");
  await expect(page.getByText("9 left")).toBeVisible();
});

test("devices are signed out, and the activity tells of it", async ({ page, elsewhere, foyer }) => {
  const account = await foyer.newAccount();
  const { json } = await foyer.postJson("/v1/login", { ...account, device_name: "<i>Phone</i>" });
  await openAs(elsewhere, foyer, account);
  await openAs(page, foyer, account);

  await go(page, "Devices");
  await go(page, "Sign out: <i>Phone</i>");
  expect((await checkToken(foyer, json.access_token)).valid).toBe(true);
  await go(page, "Sign out");
  expect((await checkToken(foyer, json.access_token)).valid).toBe(false);
  await go(page, "Sign out all others");
  await go(page, "Sign out all others");
  await expect(page.getByText("Devices signed out")).toBeVisible();
  await elsewhere.reload();
  await expect(heading(elsewhere)).toHaveText("Sign in");
});

test("after a fresh sign-in the data is downloaded, and the account deleted", async ({
  page,
  foyer,
}) => {
  const account = await foyer.newAccount({ email: newEmail() });
  await openAs(page, foyer, account);
  const database = new Sqlite(join(foyer.installation.folder, "data", "foyer.sqlite"));
  database
    .exec("update tokens set issued_at = issued_at - 601000 where purpose = 'session'")
    .close();

  await go(page, "Data");
  await go(page, "Download my data");
  await expect(heading(page)).toHaveText("Confirm that it is you");
  await expect(emailField(page)).toHaveValue(account.email);
  await submit(page, { password: PASSWORD });
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download")]);
  expect(JSON.parse(readFileSync(await download.path())).accountID).toBe(account.id);

  await go(page, "Cancel");
  await go(page, "Delete my account");
  await go(page, "Delete my account");
  await expect(heading(page)).toHaveText("Your account has been deleted");
  expect((await foyer.signUp(account.email)).status).toBe(200);
});
