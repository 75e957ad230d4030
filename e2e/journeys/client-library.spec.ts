import express from "express";
import { signInGuard } from "../../sdk/src/express.ts";
import {
  test as base,
  expect,
  heading,
  onePerWorker,
  press,
  submitCredentials,
} from "../support/browser.ts";
import { serve } from "../support/command.ts";
import { createInstallation } from "../support/installation.ts";
import { startSmtpServer } from "../support/smtp-server.ts";
import { forwardTo, startTlsProxy } from "../support/tls-proxy.ts";

/** An Express app and Foyer on two sites behind a TLS proxy, Foyer under a path. */
async function startShop() {
  const proxy = await startTlsProxy();
  const [foyerURL, appURL] = [`${proxy.originOf("foyer.test")}/id`, proxy.originOf("shop.test")];
  const clients = [{ clientID: "shop", callbackURL: `${appURL}/callback` }, { clientID: "rest" }];
  const installation = await createInstallation({ clients });
  const smtp = await startSmtpServer();
  const env = { FOYER_URL: foyerURL, FOYER_TRUST_PROXY: "1", ...smtp.env };
  const foyer = await serve(installation, env);

  const guard = signInGuard({ foyerURL, internalURL: `${foyer.url}/id`, clientID: "shop", appURL });
  const app = express().use(guard.required, (req, res) => {
    res.set("Cache-Control", "no-store").send(`<h1>${res.locals.user.email} at ${req.path}</h1>
      <a href="/sign-out">Leave</a>`);
  });
  proxy.serve("foyer.test", forwardTo(foyer.port));
  proxy.serve("shop.test", app);
  const stop = () =>
    foyer.stop().then(() => Promise.all([proxy.stop(), smtp.stop(), installation.remove()]));
  return { ...foyer, appURL, stop };
}

const test = base.extend({ shop: onePerWorker(startShop) });

test("the library's sign-in and sign-out bear two tabs, reload and Back @scripts", async ({
  page,
  context,
  shop,
}) => {
  const { email } = await shop.newAccount();
  const second = await context.newPage();
  await Promise.all([
    page.goto(`${shop.appURL}/orders?page=2`),
    second.goto(`${shop.appURL}/cart`),
  ]);

  await page.bringToFront();
  await submitCredentials(page, email);
  expect(page.url()).toBe(`${shop.appURL}/orders?page=2`);
  await page.reload();
  await expect(heading(page)).toHaveText(`${email} at /orders`);
  await page.goBack();
  await page.reload();
  await press(page, /^Continue as/);
  await expect(heading(page)).toHaveText(`${email} at /orders`);

  await second.bringToFront();
  await submitCredentials(second, email);
  await expect(heading(second)).toHaveText(`${email} at /cart`);
  const cookies = await context.cookies(shop.appURL);
  expect(cookies.find(({ name }) => name === "__Host-shop_session")).toMatchObject({
    httpOnly: true,
    secure: true,
    sameSite: "Lax",
  });

  await second.getByRole("link", { name: "Leave" }).click();
  await second.getByRole("button", { name: "Sign out" }).dblclick();
  await expect(heading(second)).toHaveText("Sign in");
  await expect(second.getByRole("button", { name: /^Continue as/ })).toHaveCount(0);

  expect(await page.evaluate(async () => (await fetch("/orders")).status)).toBe(401);
  await page.reload();
  await expect(heading(page)).toHaveText("Sign in");
});
