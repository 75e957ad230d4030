import { AT_THE_APP, startSite } from "../forms/site.ts";
import { PASSWORD } from "../support/api.ts";
import { test as base, expect, heading, onePerWorker, queryOf } from "../support/browser.ts";
import { googleUser } from "../support/providers.ts";

const test = base.extend({ site: onePerWorker(startSite) });

/**
 * Clicks the page's button, and again while the answer to the request that `isHeld` picks is on its
 * way. Foyer has acted on that request, and the browser never sees what it answered.
 */
async function clickAgainDuring(page, isHeld) {
  const devTools = await page.context().newCDPSession(page);
  const button = await page.locator("button:not([type=button])").first().boundingBox();
  const click = async () => {
    for (const type of ["mousePressed", "mouseReleased"]) {
      const at = { x: button.x + 5, y: button.y + 5, button: "left", clickCount: 1 };
      await devTools.send("Input.dispatchMouseEvent", { type, ...at });
    }
  };
  const held = [];
  devTools.on("Fetch.requestPaused", async ({ requestId, request }) => {
    if (held.length > 0 || !isHeld(request.url)) {
      return devTools.send("Fetch.continueRequest", { requestId }).catch(() => undefined);
    }
    held.push(request.url);
    // Sent from here, as the browser would store the answer's cookies before it can be held.
    const cookies = await page.context().cookies(request.url);
    const cookie = cookies.map(({ name, value }) => `${name}=${value}`).join("; ");
    await fetch(request.url, { headers: { ...request.headers, cookie }, redirect: "manual" });
    await click();
  });
  await devTools.send("Fetch.enable", { patterns: [{ resourceType: "Document" }] });
  await click();
  await expect(heading(page)).toHaveText(AT_THE_APP);
  expect(held).toHaveLength(1);
}

test("a second click at the end of an OpenID sign-in reaches the app @bare", async ({
  page,
  site,
}) => {
  await page.goto(
    `${site.address}/oidc/authorize?client_id=wiki&response_type=code&scope=openid&state=s`,
  );
  await page.locator("[name=email]").fill((await site.newAccount()).email);
  await page.locator("[name=password]").fill(PASSWORD);
  await clickAgainDuring(page, (url) => url.includes("/oidc/authorize/"));
  expect(queryOf(page)).toMatchObject({ state: "s", code: expect.any(String) });
});

test("a second click at the provider reaches the app @bare", async ({ page, site }) => {
  await page.goto(`${site.address}/auth/google?clientID=shop&state=s`);
  await page.locator("[name=profile]").fill(JSON.stringify(googleUser()));
  await clickAgainDuring(page, (url) => url.includes("/auth/google/callback"));
  expect(queryOf(page)).toMatchObject({ state: "s", token: expect.any(String) });
});
