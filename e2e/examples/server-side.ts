// What the Next.js and the Flask example have in common: a session in a cookie of the app's own.
import { expect, expectAccessible, press, submitCredentials } from "../support/browser.ts";
import {
  expectPasswordPrompt,
  expectSignedIn,
  expectSignedOut,
  signOut,
  signUpAt,
} from "./example.ts";

export async function signsUpAndOut({ page, context, example }) {
  const email = await signUpAt(page, example);
  await page.reload();
  await expectSignedIn(page, email);
  await expectAccessible(page);
  const second = await context.newPage();
  await second.goto(example.url);
  await expectSignedIn(second, email);

  const cookies = await context.cookies();
  await signOut(page, example);
  await page.goBack();
  await expectSignedOut(page);

  // The other tab still shows its button, though there is no session left to end.
  await press(second, "Sign out");
  await expectSignedOut(second);

  // A copy of the cookies is worth nothing now.
  await context.addCookies(cookies);
  await page.goto(example.url);
  await expectSignedOut(page);
  await press(page, "Sign in");
  await expectPasswordPrompt(page);
  await submitCredentials(page, email);
  await expectSignedIn(page, email);
}

export async function knowsTheAccountUntilABlock({ page, example }) {
  const { id, email } = await example.foyer.newAccount();
  await page.goto(example.url);
  await press(page, "Sign in");
  await expectPasswordPrompt(page);
  await submitCredentials(page, email);
  await expect(page.getByText(`Your account's ID is ${id}.`)).toBeVisible();

  await example.run(`npm run foyer -- user block ${email}`);
  await page.reload();
  await expectSignedOut(page);
}

export function refusesAForeignCallbackAt(path) {
  return async ({ page, example }) => {
    await page.goto(`${example.url}${path}?code=made-up&state=made-up`);
    await expect(page.getByText("The sign-in failed.")).toBeVisible();
    await expectSignedOut(page);
  };
}
