import { claimsOf, newEmail, PASSWORD } from "../support/api.ts";
import {
  expect,
  follow,
  heading,
  press,
  queryOf,
  submit,
  submitCredentials,
  test,
} from "../support/browser.ts";
import { runCommand } from "../support/command.ts";

const NEW_PASSWORD = "eight candles by the door";

async function signUpAtShop(page, foyer) {
  const email = newEmail();
  await page.goto(`${foyer.address}/auth/signup?clientID=shop`);
  await submitCredentials(page, email);
  return { email, token: queryOf(page).token };
}

test("a scanner opens every link, and then the owner verifies elsewhere", async ({
  page,
  elsewhere,
  foyer,
}) => {
  const { email } = await signUpAtShop(page, foyer);
  const { links } = await foyer.smtp.nextMail(email);
  for (const link of links) {
    await page.goto(link, { waitUntil: "networkidle" });
  }

  await elsewhere.goto(links[0]);
  await press(elsewhere, "Confirm address");
  await follow(elsewhere, "Continue to Corner Shop");
  await expect(elsewhere).toHaveURL(`${foyer.shop}/`);
});

test("“this was not me” frees an address", async ({ page, foyer }) => {
  const { email } = await foyer.newAccount();
  await page.goto((await foyer.smtp.nextMail(email)).links[0]);
  await follow(page, "This was not me");
  await press(page, "Remove my address");
  await expect(heading(page)).toHaveText("Your email address has been removed");
  expect((await foyer.signUp(email)).status).toBe(200);
});

test("a reset in another browser lands in the app, signed in", async ({
  page,
  elsewhere,
  foyer,
}) => {
  const { email } = await foyer.newAccount({ email: `a+${newEmail()}` });
  await page.goto(`${foyer.address}/auth/login?clientID=blog&state=kept`);
  await follow(page, "Forgot password?");
  await submit(page, { email: ` ${email.toUpperCase()}` });
  await expect(heading(page)).toHaveText("Check your mail");

  const [link] = (await foyer.smtp.nextMail(email, /^Reset/)).links;
  await elsewhere.goto(link);
  await expect(elsewhere.locator("[autocomplete=username]")).toHaveValue(email);
  await submit(elsewhere, { password: NEW_PASSWORD });
  await expect(heading(elsewhere)).toHaveText(`Hello ${email}`);
  expect(queryOf(elsewhere)).toMatchObject({ next: "/drafts", state: "kept" });
});

test("an aborted reset's link says so, and offers a new one", async ({ page, foyer }) => {
  const { email } = await foyer.newAccount();
  await page.goto(`${foyer.address}/auth/password-reset?clientID=shop&email=${email}`);
  const [reset, abort] = (await foyer.smtp.nextMail(email, /^Reset/)).links;
  await page.goto(abort);
  await press(page, "Cancel the reset");
  await expect(heading(page)).toHaveText("Reset cancelled");

  await page.goto(reset);
  await expect(heading(page)).toHaveText("This link is no longer valid");
  await follow(page, "Get a new link");
  await submit(page, { email });
  await page.goto((await foyer.smtp.nextMail(email, /^Reset/)).links[0]);
  await expect(heading(page)).toHaveText("Choose a new password");
});

test("an address is changed, and changed back from the old one", async ({
  page,
  elsewhere,
  foyer,
}) => {
  const { email, token } = await signUpAtShop(page, foyer);
  const changed = newEmail();
  await page.goto(`${foyer.address}/auth/change-email?token=${token}`);
  await submit(page, { email: changed });
  await page.goto((await foyer.smtp.nextMail(changed)).links[0]);
  await press(page, "Confirm address");
  await expect(heading(page)).toHaveText("Email address changed");

  await elsewhere.goto((await foyer.smtp.nextMail(email, /being changed/)).links[0]);
  await press(elsewhere, "Restore my address");
  await follow(elsewhere, "Choose a new password");
  await submit(elsewhere, { password: NEW_PASSWORD });
  await expect(heading(elsewhere)).toHaveText(`Hello ${email}`);
});

test("by invite, with verification required: sign up, resend, and verify to be signed in", async ({
  page,
  strict,
}) => {
  const email = newEmail();
  const invite = (await runCommand(strict.installation, ["invite", "create"])).stdout.trim();
  await page.goto(`${strict.address}/auth/signup?clientID=shop`);
  await submit(page, { email, invite, password: PASSWORD });
  await expect(heading(page)).toHaveText("Check your mail");

  await strict.smtp.nextMail(email);
  await follow(page, "Send it again");
  await press(page, "Send link");
  await page.goto((await strict.smtp.nextMail(email)).links[0]);
  await press(page, "Confirm address");
  await expect(heading(page)).toHaveText(`Hello ${email}`);
});

test("a guest from an app's form keeps their account with a password", async ({ page, foyer }) => {
  const email = newEmail();
  const { sent } = await foyer.postForm("/auth/account?clientID=shop", {});
  await page.goto(`${foyer.address}/auth/change-email?token=${sent.token}`);
  await expect(heading(page)).toHaveText("Keep your guest account");
  await submitCredentials(page, email);
  expect(claimsOf(queryOf(page).token)).toMatchObject({ email, sub: claimsOf(sent.token).sub });
});
