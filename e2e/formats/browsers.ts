import { pathOf } from "../support/api.ts";
import { find, newBrowser } from "../support/session.ts";

export const SHOP = "/auth/login?clientID=shop";

export const cookiesIn = (browser) => Object.fromEntries(browser.cookies);

/** The browser whose cookies a fixture kept. */
export function browserWith(foyer, cookies) {
  const browser = newBrowser(foyer);
  for (const [name, value] of Object.entries(cookies)) {
    browser.cookies.set(name, value);
  }
  return browser;
}

export const passkeyOptionsOn = (page) =>
  JSON.parse(find(page, /data-passkey-(?:request|creation)="([^"]+)"/));

export async function signInWithPasskey(browser, authenticator, behaviour) {
  const credential = authenticator.get(passkeyOptionsOn(await browser.get(SHOP)), behaviour);
  return { ...(await browser.post(SHOP, { credential })), credential };
}

/** Sends the form of a mailed link's page, from a browser with no cookies. */
export function followLink(foyer, link, fields = {}) {
  return foyer.postForm(pathOf(link), { foyer_csrf: "", ...fields });
}

/** What a proxy asks Foyer when a browser wants a page of the guarded site. */
export function askAsProxy(foyer, page, cookie = "") {
  const { host, pathname, search } = new URL(page);
  return foyer.get("/auth/check?clientID=docs", {
    "x-forwarded-proto": "https",
    "x-forwarded-host": host,
    "x-forwarded-uri": pathname + search,
    cookie,
  });
}
