import * as client from "openid-client";
import { newEmail, PASSWORD } from "../support/api.ts";
import {
  allowAtProvider,
  test as base,
  expect,
  expectAccessible,
  heading,
  press,
  submit,
  submitCredentials,
} from "../support/browser.ts";
import { startProduction } from "../support/deployment.ts";
import { relyingParty } from "../support/openid.ts";
import { startPostgres } from "../support/postgres-server.ts";
import { googleUser } from "../support/providers.ts";
import { codesOnPage, go } from "../support/signed-in.ts";

const test = base.extend({
  onPostgres: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const postgres = await startPostgres();
      const foyer = await startProduction({}, postgres.url);
      await use(foyer);
      await foyer.stop();
      await postgres.stop();
    },
    { scope: "worker", timeout: 300_000 },
  ],
});

const appAt = (foyer, clientID) =>
  relyingParty(foyer, clientID, { redirectUri: `${foyer.shop}/openid` });

async function claimsAt(page, { finish }) {
  await page.waitForURL(/\/openid\?/);
  return (await finish(page.url())).claims();
}

/** Without scripts, a page that only passes the visitor on waits for its button. */
async function passOn(page, javaScriptEnabled, button) {
  await (javaScriptEnabled || press(page, button));
}

/** Behind a TLS proxy, under a path. */
async function completeEveryGrant(page, foyer, javaScriptEnabled) {
  const [wiki, spa, tv, robot] = await Promise.all(
    ["wiki", "spa", "tv", "robot"].map((id) => appAt(foyer, id)),
  );
  const email = newEmail();

  const first = await wiki.begin();
  await page.goto(first.href);
  await expect(page).toHaveTitle("Sign in · Wiki");
  await go(page, "Create an account");
  await submitCredentials(page, email);
  const tokens = await wiki.refresh(await first.finish(page.url()));
  expect((await wiki.userInfo(tokens)).email).toBe(email);

  const second = await spa.begin();
  await page.goto(second.href);
  expect((await claimsAt(page, second)).email).toBe(email);

  const device = await client.initiateDeviceAuthorization(tv.config, { scope: "openid email" });
  await page.goto(device.verification_uri_complete);
  await passOn(page, javaScriptEnabled, "Continue");
  await expect(page.getByText(device.user_code)).toBeVisible();
  await go(page, "Sign in the device");
  const onDevice = await client.pollDeviceAuthorizationGrant(tv.config, {
    ...device,
    interval: 0.01,
  });
  expect(onDevice.claims().email).toBe(email);

  const { access_token } = await client.clientCredentialsGrant(robot.config);
  await client.tokenRevocation(robot.config, access_token);
  expect([await robot.isActive(access_token), await robot.isActive(tokens.access_token)]).toEqual([
    false,
    true,
  ]);

  const logout = { id_token_hint: tokens.id_token, post_logout_redirect_uri: `${foyer.shop}/` };
  await page.goto(client.buildEndSessionUrl(wiki.config, logout).href);
  await passOn(page, javaScriptEnabled, "Sign out");
  await page.waitForURL(`${foyer.shop}/`);
  await page.goto((await spa.begin()).href);
  await expect(heading(page)).toHaveText("Sign in");
  expect((await tv.refresh(onDevice)).claims().email).toBe(email);
}

test("openid-client completes every grant on SQLite", ({ page, foyer, javaScriptEnabled }) =>
  completeEveryGrant(page, foyer, javaScriptEnabled));

test("openid-client completes every grant on PostgreSQL @scripts", ({ page, onPostgres }) =>
  completeEveryGrant(page, onPostgres, true));

test("Google and a reset both lead back to the app", async ({ page, foyer }) => {
  const [app, profile] = [await appAt(foyer, "wiki"), googleUser()];
  const viaGoogle = await app.begin();
  await page.goto(viaGoogle.href);
  await go(page, "Continue with Google");
  await allowAtProvider(page, profile);
  expect((await claimsAt(page, viaGoogle)).amr).toEqual(["fed"]);

  const reset = await app.begin({ prompt: "login" });
  await page.goto(reset.href);
  await go(page, "Forgot password?");
  await submit(page, { email: profile.email });
  await page.goto(
    (await foyer.smtp.nextMail(profile.email, /^Reset your password for Wiki/)).links[0],
  );
  await submit(page, { password: PASSWORD });
  expect(await claimsAt(page, reset)).toMatchObject({ email: profile.email, amr: ["pwd"] });
});

test("a device is signed in by a browser that has yet to sign in itself", async ({
  page,
  foyer,
}) => {
  const [tv, account] = [await appAt(foyer, "tv"), await foyer.newAccount()];
  const device = await client.initiateDeviceAuthorization(tv.config, { scope: "openid" });
  await page.goto(device.verification_uri);
  await submit(page, { user_code: device.user_code.toLowerCase() });
  await go(page, "Sign in the device");
  await submitCredentials(page, account.email);
  await expect(heading(page)).toHaveText("The device is signed in");
  const tokens = await client.pollDeviceAuthorizationGrant(tv.config, {
    ...device,
    interval: 0.01,
  });
  expect(tokens.claims().sub).toBe(account.id);
});

test("an app that demands a second factor has it set up on the way", async ({
  page,
  foyer,
  javaScriptEnabled,
}) => {
  const flow = await (await appAt(foyer, "vault")).begin();
  await page.goto(flow.href);
  await submitCredentials(page, (await foyer.newAccount()).email);
  await (javaScriptEnabled && expectAccessible(page));

  const [tab] = await Promise.all([
    page.context().waitForEvent("page"),
    page.getByRole("link", { name: "Set one up" }).click(),
  ]);
  await tab.waitForLoadState();
  await go(tab, "Show the QR code");
  await submit(tab, { totpCode: (await codesOnPage(tab))() });
  await go(page, "Continue to Vault");
  expect((await claimsAt(page, flow)).amr).toContain("mfa");
});

test("response_mode=form_post reaches the app from a page of Foyer's", async ({
  page,
  foyer,
  javaScriptEnabled,
}) => {
  const flow = await (await appAt(foyer, "wiki")).begin({ response_mode: "form_post" });
  const posted = page.waitForRequest(`${foyer.shop}/openid`);
  await page.goto(flow.href);
  await submitCredentials(page, (await foyer.newAccount()).email);
  await passOn(page, javaScriptEnabled, "Continue");
  expect(
    (await flow.finish(`${foyer.shop}/openid?${(await posted).postData()}`)).id_token,
  ).toBeDefined();
});
