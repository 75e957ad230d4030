import { createServer } from "node:http";
import { join } from "node:path";
import Sqlite from "better-sqlite3";
import { apiAt, newEmail, PASSWORD } from "../support/api.ts";
import { serve } from "../support/command.ts";
import { createInstallation } from "../support/installation.ts";
import { closeServer, freePort, listenOnLoopback } from "../support/machine.ts";
import { startProvider } from "../support/providers.ts";
import { newBrowser } from "../support/session.ts";
import { newAdministrator } from "../support/signed-in.ts";
import { startSmtpServer } from "../support/smtp-server.ts";

export const AT_THE_APP = "At the app";
export const PARTNERS_REQUEST = "/oidc/authorize?client_id=partner&response_type=code&scope=email";

/** A Foyer that the browser and the test can both reach, with an app, providers and a mail server. */
export async function startSite(env = {}) {
  const appServer = createServer((_, response) =>
    response
      .writeHead(200, { "content-type": "text/html" })
      .end(`<!doctype html><h1>${AT_THE_APP}</h1><a href="/">Home</a>`),
  );
  const app = `http://127.0.0.1:${await listenOnLoopback(appServer)}`;
  const port = await freePort();
  const address = `http://localhost:${port}`;
  const [smtp, ...providers] = [
    await startSmtpServer(),
    await startProvider("google"),
    await startProvider("facebook"),
  ];
  const installation = await createInstallation({
    clients: [
      { clientID: "shop", name: "Shop", callbackURL: `${app}/callback` },
      { clientID: "wiki", name: "Wiki", redirectURIs: [`${app}/callback`], secret: "s".repeat(32) },
      {
        clientID: "partner",
        name: "Partner",
        thirdParty: true,
        redirectURIs: [`${app}/callback`],
        secret: "s".repeat(32),
      },
      { clientID: "tv", name: "TV", deviceFlow: true },
      { clientID: "rest" },
    ],
  });
  const foyer = await serve(installation, {
    PORT: `${port}`,
    FOYER_RATE_LIMIT: "off",
    ...smtp.env,
    ...Object.assign({}, ...providers.map(({ register }) => register(address))),
    ...env,
  });
  const database = new Sqlite(join(installation.folder, "data", "foyer.sqlite"));
  let administrator;

  const site = {
    ...foyer,
    ...apiAt(address),
    address,
    app,
    smtp,
    installation,
    database,
    /** Every change is logged, and every sign-in and link is a token. */
    countChanges: () =>
      database
        .prepare("select (select count(*) from audit_events) + (select count(*) from tokens)")
        .pluck()
        .get(),
    linksIn: async (email, subject) => (await smtp.nextMail(email, subject)).links,
    /** An HTTP client in the console, for setting the scene. */
    async admin() {
      administrator ??= await newAdministrator(site);
      const browser = newBrowser(site);
      await browser.signIn(administrator);
      return { ...browser, ...administrator };
    },
    /** Signs the page's browser in to Foyer, by default to a new account. */
    async signInAt(page, given) {
      const account = given ?? (await foyer.newAccount());
      // Over HTTP, as the three pages of a sign-in would be a quarter of each test.
      const browser = newBrowser(site);
      await browser.signIn(account);
      const cookies = [...browser.cookies].filter(([name]) => !name.includes(" "));
      await page
        .context()
        .addCookies(
          cookies.map(([name, value]) => ({ name, value, url: address, httpOnly: true })),
        );
      return account;
    },
    async stop() {
      database.close();
      await foyer.stop();
      await Promise.all([
        closeServer(appServer),
        smtp.stop(),
        ...providers.map(({ stop }) => stop()),
      ]);
      await installation.remove();
    },
  };
  return site;
}

export const newcomer = () => ({ email: newEmail(), password: PASSWORD });
