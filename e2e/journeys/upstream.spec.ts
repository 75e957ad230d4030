import { claimsOf, newEmail, PASSWORD } from "../support/api.ts";
import {
  allowAtProvider,
  expect,
  follow,
  heading,
  press,
  queryOf,
  submit,
  test,
} from "../support/browser.ts";
import { runCommand } from "../support/command.ts";
import { startLocal } from "../support/deployment.ts";
import { freePort } from "../support/machine.ts";
import { facebookUser, googleUser, startProvider } from "../support/providers.ts";

import { appleUser, startApple } from "../support/stand-ins/apple.ts";

const accountOf = (page) => claimsOf(queryOf(page).token).sub;

test("Google: sign up from the hosted page, then set a first password", async ({ page, foyer }) => {
  const profile = googleUser();
  await page.goto(`${foyer.address}/auth/signup?clientID=shop&state=kept`);
  await follow(page, "Continue with Google");
  await allowAtProvider(page, profile);
  await expect(heading(page)).toHaveText(`Hello ${profile.email}`);
  const { token, state } = queryOf(page);
  expect(state).toBe("kept");

  await page.goto(`${foyer.address}/auth/signup?clientID=shop&token=${token}`);
  await submit(page, { password: PASSWORD });
  expect(accountOf(page)).toBe(claimsOf(token).sub);
  expect((await foyer.signIn(profile.email)).status).toBe(200);
});

test("two tabs at a provider return to their own apps", async ({ page, context, foyer }) => {
  const other = await context.newPage();
  await page.goto(`${foyer.address}/auth/facebook?clientID=shop`);
  await other.goto(`${foyer.address}/auth/facebook?clientID=blog`);

  for (const [tab, site] of [
    [page, foyer.shop],
    [other, foyer.blog],
  ]) {
    await allowAtProvider(tab, facebookUser());
    await expect(heading(tab)).toContainText("Hello");
    expect(new URL(tab.url())).toMatchObject({ origin: site, hash: "" });
  }
});

test("a Facebook account without an address is asked for one", async ({ page, foyer }) => {
  const email = newEmail();
  await page.goto(`${foyer.address}/auth/facebook?clientID=shop`);
  await allowAtProvider(page, facebookUser({ email: undefined }));
  await submit(page, { email });
  await expect(heading(page)).toHaveText(`Hello ${email}`);
  expect(new URL(page.url()).hash).toBe("");
  expect((await foyer.smtp.nextMail(email)).subject).toContain("Confirm your email address");
});

test("cancelling leads back to where the visitor set out", async ({ page, foyer }) => {
  await page.goto(`${foyer.address}/auth/login?clientID=shop`);
  await follow(page, "Continue with Facebook");
  await press(page, "Cancel");
  await expect(page.getByRole("alert")).toHaveText("The sign-in with Facebook was cancelled.");

  await page.goto(`${foyer.address}/auth/google?clientID=shop`);
  await press(page, "Cancel");
  await expect(heading(page)).toHaveText("auth_error");
});

test("an address that has an account is told to connect, and then can", async ({ page, foyer }) => {
  const { email, token, id } = await foyer.newAccount();
  const profile = facebookUser({ email });
  await page.goto(`${foyer.address}/auth/login?clientID=shop`);
  await follow(page, "Continue with Facebook");
  await allowAtProvider(page, profile);
  await expect(page.getByRole("alert")).toContainText("You can then connect Facebook");

  await page.goto(`${foyer.address}/auth/facebook?clientID=shop&token=${token}`);
  await expect(page.getByRole("main")).toContainText(email);
  await press(page, "Continue with Facebook");
  await allowAtProvider(page, profile);
  expect(accountOf(page)).toBe(id);
});

test("the mailbox's owner gets in past a stranger's sign-up", async ({ page, foyer }) => {
  const profile = googleUser();
  await foyer.newAccount({ email: profile.email });
  await page.goto(`${foyer.address}/auth/google?clientID=shop`);
  await allowAtProvider(page, profile);
  await expect(heading(page)).toHaveText(`Hello ${profile.email}`);
  expect((await foyer.signIn(profile.email)).json.error).toBe("wrong_password");
});

test("a newcomer is asked for an invite, and then to verify", async ({ page, strict }) => {
  const invite = (await runCommand(strict.installation, ["invite", "create"])).stdout.trim();
  await page.goto(`${strict.address}/auth/login?clientID=shop`);
  await follow(page, "Continue with Facebook");
  await allowAtProvider(page, facebookUser());
  await submit(page, { invite: "made-up" });
  await expect(page.locator("[name=invite]")).toHaveAccessibleDescription(/unknown, has expired/);
  await submit(page, { invite });
  await expect(heading(page)).toHaveText("Check your mail");
});

test("in local mode a sign-in may start at 127.0.0.1", async ({ page }) => {
  const [google, port] = [await startProvider("google"), await freePort()];
  const local = await startLocal({
    PORT: `${port}`,
    ...google.register(`http://localhost:${port}`),
  });
  try {
    await page.goto(`${local.address}/demo/sign-in`);
    await page.goto(page.url().replace("localhost", "127.0.0.1"));
    await follow(page, "Continue with Google");
    await allowAtProvider(page, googleUser());
    await expect(heading(page)).toHaveText("You are signed in");
  } finally {
    await Promise.all([local.stop(), google.stop()]);
  }
});

test("Apple posts back from another site, and the sign-in goes on", async ({ page }) => {
  // To a browser, its 127.0.0.1 and Foyer's localhost are two sites.
  const apple = await startApple();
  const local = await startLocal(apple.env);
  try {
    await page.goto(`${local.address}/demo/sign-in`);
    await follow(page, "Continue with Apple");
    await allowAtProvider(page, appleUser());
    const posted = page.waitForRequest(`${local.address}/auth/apple/callback`);
    await press(page, "Go on");
    const headers = await (await posted).allHeaders();
    expect(headers["sec-fetch-site"]).toBe("cross-site");
    expect(headers.cookie).toBeUndefined();
    await expect(heading(page)).toHaveText("You are signed in");
    await page.goto(`${local.address}/account`);
    await expect(page.getByRole("main")).toContainText("Ada Lovelace");
  } finally {
    await Promise.all([local.stop(), apple.stop()]);
  }
});
