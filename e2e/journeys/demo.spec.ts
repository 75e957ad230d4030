import { newEmail } from "../support/api.ts";
import { expect, heading, submitCredentials, test } from "../support/browser.ts";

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

test("the demo refuses a sign-in that another browser began", async ({ page, context, local }) => {
  await page.goto(`${local.address}/demo/sign-up`);
  await context.clearCookies({ name: /^demo_state/ });
  await submitCredentials(page, newEmail());
  await expect(page.getByRole("alert")).toContainText("its state does not match");
});
