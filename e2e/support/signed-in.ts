import { newEmail, PASSWORD } from "./api.ts";
import { submitCredentials } from "./browser.ts";
import { runCommand } from "./command.ts";
import { codeAt, STEP } from "./totp.ts";

/** Opens a page of Foyer's own, by way of its sign-in. */
export async function openAs(page, foyer, { email }, path = "/account") {
  await page.goto(foyer.address + path);
  await submitCredentials(page, email);
}

export async function newAdministrator(foyer, email = newEmail()) {
  const words = ["user", "create", email, "--admin", "--password-stdin"];
  await runCommand(foyer.installation, words, {}, PASSWORD);
  return { email };
}

/** Clicks a link or a button, and waits for the next page. */
export function go(page, name) {
  const exact = { name, exact: typeof name === "string" };
  const target = page.getByRole("link", exact).or(page.getByRole("button", exact));
  return Promise.all([page.waitForEvent("load"), target.click()]);
}

/** The codes for the secret that the page shows. */
export async function codesOnPage(page) {
  const secret = (await page.locator("[data-secret]").textContent()).replaceAll(" ", "");
  return (steps = 0) => codeAt(secret, Date.now() + steps * STEP);
}

/** Chromium's own. While it is not `present`, it answers no request, as one that nobody touches. */
export async function addVirtualAuthenticator(page) {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send("WebAuthn.enable");
  const { authenticatorId } = await devTools.send("WebAuthn.addVirtualAuthenticator", {
    options: {
      protocol: "ctap2",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  return {
    present: (enabled) =>
      devTools.send("WebAuthn.setAutomaticPresenceSimulation", { authenticatorId, enabled }),
  };
}
