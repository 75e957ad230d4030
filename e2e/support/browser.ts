import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { AxeBuilder } from "@axe-core/playwright";
import { test as base, expect } from "playwright/test";
import { PASSWORD } from "./api.ts";
import { startLocal, startProduction } from "./deployment.ts";
import { startRecaptcha } from "./recaptcha.ts";

export { expect };

export function onePerWorker(start) {
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  const fixture = async ({}, use) => {
    const server = await start();
    await use(server);
    await server.stop();
  };
  return [fixture, { scope: "worker" }];
}

export const test = base.extend({
  launchOptions: [
    ({ launchOptions }, use) =>
      use({
        ...launchOptions,
        executablePath: process.env.CHROMIUM_PATH,
        args: JSON.parse(process.env.CHROMIUM_ARGS),
      }),
    { scope: "worker" },
  ],
  local: onePerWorker(startLocal),
  foyer: onePerWorker(startProduction),
  strict: onePerWorker(() =>
    startProduction({ FOYER_SIGNUP: "invite", FOYER_EMAIL_VERIFICATION: "required" }),
  ),
  guarded: onePerWorker(async () => {
    const recaptcha = await startRecaptcha();
    const foyer = await startProduction(recaptcha.env);
    return { ...foyer, recaptcha, stop: () => foyer.stop().then(recaptcha.stop) };
  }),

  /** A page in another browser, with none of the first one's cookies. */
  elsewhere: async ({ browser }, use) => {
    const context = await browser.newContext();
    await use(await context.newPage());
    await context.close();
  },

  // A blocked style or script leaves a page working, so nothing else would notice.
  context: async ({ context }, use) => {
    const complaints = [];
    context.on("weberror", (error) => complaints.push(error.error().message));
    context.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) {
        complaints.push(message.text());
      }
    });
    await use(context);
    expect(complaints).toEqual([]);
  },
});

export const emailField = (page) => page.locator("[name=email]");
export const passwordField = (page) => page.locator("[name=password]");
export const heading = (page) => page.getByRole("heading", { level: 1 });
export const queryOf = (page) => Object.fromEntries(new URL(page.url()).searchParams);

/** Fills in the page's form, and waits for the page that answers it. */
export async function submit(page, fields) {
  for (const [name, value] of Object.entries(fields)) {
    await page.locator(`[name=${name}]`).fill(value);
  }
  const [name] = Object.keys(fields);
  await Promise.all([page.waitForEvent("load"), page.locator(`[name=${name}]`).press("Enter")]);
}

export function submitCredentials(page, email, password = PASSWORD) {
  return submit(page, { email, password });
}

export function press(page, name) {
  return page.getByRole("button", { name }).click();
}

export function follow(page, name) {
  return page.getByRole("link", { name }).click();
}

/** Plays the visitor in a stand-in provider's dialog. */
export function allowAtProvider(page, profile) {
  return submit(page, { profile: JSON.stringify(profile) });
}

const axePackage = createRequire(import.meta.url).resolve("@axe-core/playwright");
const AXE = readFileSync(createRequire(axePackage).resolve("axe-core/axe.min.js"), "utf8");

const AXE_RULES = {
  light: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"],
  // The dark scheme changes nothing but colours.
  dark: ["color-contrast", "link-in-text-block"],
};

/** WCAG 2.2 AA in both colour schemes, and no sideways scrolling on the narrowest phone. */
export async function expectAccessible(page) {
  await page.setViewportSize({ width: 320, height: 640 });
  // The builder would send all of axe into the page twice for each run.
  await page.evaluate(`${AXE};undefined`);
  for (const [colorScheme, runOnly] of Object.entries(AXE_RULES)) {
    await page.emulateMedia({ colorScheme });
    // The legacy mode opens no second tab; it only cannot see into frames, and there are none.
    const axe = new AxeBuilder({ page, axeSource: "undefined" }).setLegacyMode();
    const { violations } = await axe.options({ runOnly, resultTypes: ["violations"] }).analyze();
    const found = violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html)}`);
    expect(found, `${page.url()}, ${colorScheme}`).toEqual([]);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(320);
}
