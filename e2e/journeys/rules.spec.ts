import * as client from "openid-client";
import { bearer, newEmail, PASSWORD } from "../support/api.ts";
import {
  test as base,
  expect,
  expectAccessible,
  heading,
  submit,
  submitCredentials,
} from "../support/browser.ts";
import { runCommand } from "../support/command.ts";
import { startLocal } from "../support/deployment.ts";
import { relyingParty } from "../support/openid.ts";
import { codesOnPage, go, newAdministrator, openAs } from "../support/signed-in.ts";

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  strictMode: async ({}, use) => {
    const foyer = await startLocal({ FOYER_STRICT: "on" });
    await use(foyer);
    await foyer.stop();
  },
});

test("in strict mode, a new administrator is led to a password and a second factor", async ({
  page,
  strictMode: foyer,
  javaScriptEnabled,
}) => {
  const [email, words] = ["root@example.com", ["user", "create", "--admin", "--json"]];
  const { password } = JSON.parse((await runCommand(foyer.installation, [...words, email])).stdout);
  await page.goto(`${foyer.address}/admin`);
  await submitCredentials(page, email, password);
  await page.reload();
  await expect(heading(page)).toHaveText("Choose your own password");
  await submit(page, { password: email });
  await expect(page.getByText("This is your email address")).toBeVisible();
  await (javaScriptEnabled && expectAccessible(page));
  await submit(page, { password: PASSWORD });

  await expect(heading(page)).toHaveText("Administrators need a second factor");
  await (javaScriptEnabled && expectAccessible(page));
  await go(page, "Use an authenticator app");
  await go(page, "Show the QR code");
  await submit(page, { totpCode: (await codesOnPage(page))() });
  await go(page, "I have saved this");
  await go(page, "Console");
  await expect(heading(page)).toHaveText("Overview");
});

test("a console form from before another tab's change undoes nothing", async ({
  page,
  context,
  foyer,
  javaScriptEnabled,
}) => {
  const id = `app-${crypto.randomUUID()}`;
  await runCommand(foyer.installation, ["client", "create", id]);
  await openAs(page, foyer, await newAdministrator(foyer), `/admin/client/edit?id=${id}`);
  const other = await context.newPage();
  await other.goto(page.url());
  await other.getByLabel("Only for these groups").fill("Staff\nBoard");
  await go(other, "Save");
  await expect(other.getByText(/loses? access to/)).toBeVisible();
  await go(other, /^Save/);

  await submit(page, { name: "Typed" });
  await expect(page.getByRole("alert")).toContainText("was changed after you opened the form");
  await expect(page.getByLabel("Only for these groups")).toHaveValue("Staff\nBoard");
  await (javaScriptEnabled && expectAccessible(page));
  await page.getByRole("button", { name: "Save" }).dblclick();
  await expect(heading(page)).toHaveText("Typed");
  await expect(page.getByText("Staff, Board")).toBeVisible();
});

test("the device page does not sign in an account that another tab has switched to", async ({
  page,
  context,
  foyer,
}) => {
  const [first, second] = [await foyer.newAccount(), await foyer.newAccount()];
  const tv = await relyingParty(foyer, "tv");
  const device = await client.initiateDeviceAuthorization(tv.config, { scope: "openid email" });
  await openAs(page, foyer, first);
  await page.goto(device.verification_uri);
  await submit(page, { user_code: device.user_code });
  await expect(page.getByText(`signed in as ${first.email}`)).toBeVisible();
  await openAs(await context.newPage(), foyer, second, "/auth/login?clientID=shop");

  await go(page, "Sign in the device");
  await expect(page.getByRole("alert")).toContainText("another account signed in");
  await go(page, "Continue");
  await expect(page.getByText(`signed in as ${second.email}`)).toBeVisible();
  await go(page, "Sign in the device");
  const tokens = await client.pollDeviceAuthorizationGrant(tv.config, {
    ...device,
    interval: 0.01,
  });
  expect(tokens.claims().email).toBe(second.email);

  await go(page, "Sign out");
  await go(page, "Sign out");
  await expect(heading(page)).toHaveText("You are signed out");
});

test("a former guest who forgot the password confirms the address, and then resets", async ({
  page,
  foyer,
  javaScriptEnabled,
}) => {
  const [guest, email] = [await foyer.newGuest(), newEmail()];
  await foyer.signUp(email, PASSWORD, bearer(guest.token));
  const open = async (subject) => page.goto((await foyer.smtp.nextMail(email, subject)).links[0]);
  await page.goto(`${foyer.address}/auth/password-reset?clientID=shop&email=${email}`);
  await open(/^Reset/);
  const reset = page.url();
  await expect(heading(page)).toHaveText("This link cannot unlock the account");
  await (javaScriptEnabled && expectAccessible(page));

  await go(page, /The account is mine/);
  await go(page, /Send/);
  await open(/^Confirm/);
  await go(page, "Confirm address");
  await page.goto(reset);
  await submit(page, { password: "a new long password" });
  await expect(heading(page)).toHaveText(`Hello ${email}`);
});
