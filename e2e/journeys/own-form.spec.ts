import { newEmail } from "../support/api.ts";
import { expect, heading, queryOf, submitCredentials, test } from "../support/browser.ts";

test("an app's own forms on another site: sign up, log out, log in", async ({ page, foyer }) => {
  const email = newEmail();
  await page.goto(`${foyer.shop}/join`);
  await submitCredentials(page, email);
  await expect(heading(page)).toHaveText(`Hello ${email}`);
  const { token } = queryOf(page);

  await page.getByRole("link", { name: "Log out" }).click();
  await expect(heading(page)).toHaveText("Signed out");
  expect((await foyer.get(`/account?token=${token}`)).json.code).toBe(1402);

  await page.goto(`${foyer.shop}/enter`);
  await submitCredentials(page, email, "not the password");
  await expect(heading(page)).toHaveText("wrong_password");
  await page.goto(`${foyer.shop}/enter`);
  await submitCredentials(page, email);
  await expect(heading(page)).toHaveText(`Hello ${email}`);
});

test("a callback keeps its own query, on success and on error", async ({ page, foyer }) => {
  const email = newEmail();
  await page.goto(`${foyer.blog}/enter`);
  await submitCredentials(page, email);
  expect(page.url()).toBe(`${foyer.blog}/callback?next=%2Fdrafts&flag&error=account_not_found`);

  await page.goto(`${foyer.blog}/join`);
  await submitCredentials(page, email);
  expect(queryOf(page)).toEqual({ next: "/drafts", flag: "", token: expect.any(String) });
});

test("a form on a site that is not the client's signs nobody in", async ({ page, foyer }) => {
  const { email } = await foyer.newAccount();
  await page.goto(`${foyer.blog}/enter?clientID=shop`);
  await submitCredentials(page, email);
  await expect(heading(page)).toHaveText("This form is not accepted");
});

test("a form with an unknown clientID returns to its site", async ({ page, foyer }) => {
  await page.goto(`${foyer.shop}/enter?clientID=nobody`);
  await submitCredentials(page, newEmail());
  expect(page.url()).toBe(`${foyer.shop}/?error=clientID_not_found`);
});

test("a token cookie reaches an app on a sibling host, until logout", async ({ page, foyer }) => {
  const { email } = await foyer.newAccount();
  await page.goto(`${foyer.sibling}/enter`);
  await submitCredentials(page, email);
  await expect(heading(page)).toHaveText(`Hello ${email}`);
  expect(queryOf(page)).toEqual({});

  await page.getByRole("link", { name: "Log out" }).click();
  await expect(heading(page)).toHaveText("Signed out");
});
