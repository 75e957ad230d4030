import { randomUUID } from "node:crypto";
import { test as base, expect, follow, press, submitCredentials } from "../support/browser.ts";
import { provide } from "../support/programs/provide.ts";
import { cloneExample } from "./clone.ts";

/** A `test` whose fixture `example` is Foyer and the example, started as its README says. */
export function testOf(name, { programs = [], startFoyer = () => "npm start" } = {}) {
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  async function fixture({}, use) {
    const clone = await cloneExample(name, programs.map(provide));
    try {
      await clone.serve(startFoyer(clone), `${clone.foyer.url}/readyz`);
      const [url] = clone.section("Run it").match(/http:\/\/localhost:\d+/);
      await clone.serve(clone.commandsUnder("Run it"), url);
      await use({ ...clone, url });
    } finally {
      await clone.remove();
    }
  }
  return base.extend({ example: [fixture, { scope: "worker", timeout: 300_000 }] });
}

/** From Foyer's sign-in page. The email address has characters that HTML would take for an entity. */
export async function signUp(page) {
  const email = `a&lt-${randomUUID()}@example.com`;
  await follow(page, "Create an account");
  await expect(page).toHaveURL(/signup/);
  await submitCredentials(page, email);
  return email;
}

export const expectSignedIn = (page, email) =>
  expect(page.getByText(`Signed in as ${email}.`)).toBeVisible();

export const expectSignedOut = (page) =>
  expect(page.getByText("You are not signed in.")).toBeVisible();

/** Foyer's session has ended too. */
export const expectPasswordPrompt = (page) => expect(page.locator("[type=password]")).toBeVisible();

/** For an example whose first page has the button "Sign in". */
export async function signUpAt(page, { url }) {
  await page.goto(url);
  await press(page, "Sign in");
  const email = await signUp(page);
  await expectSignedIn(page, email);
  return email;
}

/** Through Foyer, and back to the example. */
export async function signOut(page, { url, foyer }) {
  const atFoyer = page.waitForResponse((one) => one.url().startsWith(`${foyer.url}/oidc/logout`));
  const back = atFoyer.then(() => page.waitForEvent("load", () => page.url() === `${url}/`));
  await press(page, "Sign out");
  await back;
  await expectSignedOut(page);
}
