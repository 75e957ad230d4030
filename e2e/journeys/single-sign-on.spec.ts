import { newEmail } from "../support/api.ts";
import { expect, heading, queryOf, submitCredentials, test } from "../support/browser.ts";
import { runCommand } from "../support/command.ts";
import { go } from "../support/signed-in.ts";

test("an app's own form signs the browser in to Foyer, across sites @bare", async ({
  page,
  foyer,
}) => {
  const keys = ["--callback-url", `${foyer.shop}/callback`, "--single-sign-on"];
  await runCommand(foyer.installation, ["client", "create", "sso", ...keys]);
  const email = newEmail();
  const expectSignedOut = async () => {
    await page.goto(`${foyer.address}/account`);
    await expect(page.locator("[name=password]")).toBeVisible();
  };

  await page.goto(`${foyer.shop}/join`);
  await submitCredentials(page, email);
  await expectSignedOut();
  await page.goto(`${foyer.blog}/enter?clientID=sso`);
  await submitCredentials(page, email);
  await expect(heading(page)).toHaveText("This form is not accepted");
  await expectSignedOut();

  await page.goto(`${foyer.shop}/enter?clientID=sso`);
  await submitCredentials(page, email);
  await expect(heading(page)).toHaveText(`Hello ${email}`);
  await page.goto(`${foyer.address}/auth/login?clientID=blog`);
  await go(page, `Continue as ${email}`);
  const { token } = queryOf(page);

  // The blog's token passes to the next session, though that form is sent without the cookie.
  await page.goto(`${foyer.shop}/enter?clientID=sso`);
  await submitCredentials(page, email);
  await page.goto(`${foyer.address}/account`);
  await expect(page.getByRole("main")).toContainText(email);
  await page.goto(`${foyer.address}/account/sign-out`);
  await Promise.all([page.waitForEvent("load"), page.getByRole("button").click()]);
  expect((await foyer.get(`/account?token=${token}`)).status).toBe(401);
});
