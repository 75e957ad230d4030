import { newEmail } from "../support/api.ts";
import {
  expect,
  follow,
  heading,
  press,
  submit,
  submitCredentials,
  test,
} from "../support/browser.ts";

const claim = (page, name) => page.locator(`[data-claim=${name}]`);

for (const host of ["localhost", "127.0.0.1"]) {
  test(`from the start page at ${host}: sign up, sign out, sign in`, async ({ page, local }) => {
    const email = newEmail();
    await page.goto(`http://${host}:${local.port}`);
    await page.getByRole("link", { name: "Open the demo app" }).click();
    await page.getByRole("link", { name: "Create account" }).click();
    await expect(page.getByRole("banner")).toContainText("Demo App");
    await submitCredentials(page, email);

    await expect(page.getByRole("status")).toContainText("Token verified");
    await expect(claim(page, "email")).toHaveText(email);
    expect(page.url()).toBe(`${local.address}/demo`);
    const account = {
      id: await claim(page, "sub").textContent(),
      token: await page.locator("[data-token]").textContent(),
    };
    expect((await local.readAccount(account)).json.email).toBe(email);

    await page.getByRole("button", { name: "Sign out" }).click();
    await expect(page.getByRole("status")).toContainText("You are signed out");
    expect((await local.readAccount(account)).json.code).toBe(1402);

    await page.getByRole("link", { name: "Sign in" }).click();
    await submitCredentials(page, email);
    await expect(claim(page, "sub")).toHaveText(account.id);
  });

  test(`the hosted form can be sent from ${host}`, async ({ page, local }) => {
    await page.goto(`${local.address}/demo/sign-up`);
    await page.goto(page.url().replace("localhost", host));
    await submitCredentials(page, newEmail());
    await expect(heading(page)).toHaveText("You are signed in");
  });
}

test("the demo asks about a sign-in that another browser began", async ({
  page,
  context,
  local,
}) => {
  await page.goto(`${local.address}/demo/sign-up`);
  await context.clearCookies({ name: /^demo_state/ });
  const email = newEmail();
  await submitCredentials(page, email);
  await expect(heading(page)).toHaveText(`Continue as ${email}?`);
  await press(page, "Continue");
  await expect(claim(page, "email")).toHaveText(email);
});

test("without SMTP, a reset leads through the local mailbox", async ({ page, local }) => {
  const { email } = await local.newAccount();
  await page.goto(`${local.address}/demo/sign-in`);
  await follow(page, "Forgot password?");
  await submit(page, { email });
  await expect.poll(() => local.output.stdout).toContain(`Mail to ${email}: Reset`);
  await follow(page, "Open the local mailbox");
  await follow(page.getByRole("article").filter({ hasText: email }), "Choose a new password");
  await submit(page, { password: "eight candles by the door" });
  await expect(claim(page, "email")).toHaveText(email);
});
