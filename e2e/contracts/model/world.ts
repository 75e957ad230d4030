import { expect } from "vitest";
import { setUpTotp } from "../../support/account-page.ts";
import { basic, bearer, PASSWORD, pathOf } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { adminBrowser, newBrowser } from "../../support/session.ts";
import { MINUTE } from "./model.ts";

const SECRET = "the secret of both apps, long enough for strict mode";
const app = { secret: SECRET, callbackURL: CALLBACK, redirectURIs: [CALLBACK] };

/** Each is a redirect-flow app, an OpenID client and a backend. */
export const APPS = [
  { clientID: "open", ...app },
  { clientID: "crew", ...app, allowedGroups: ["crew"] },
];

export const appFor = ({ isRestricted }) => (isRestricted ? "crew" : "open");
export const asApp = (limits) => basic(appFor(limits), SECRET);
/** The four APIs that name no client are restricted only by a backend. */
export const asBackend = (limits) => (limits.isRestricted ? asApp(limits) : {});

/** A copy, so that an answer which clears a cookie cannot hide that the session still works. */
export function browserOf(foyer, session) {
  const browser = newBrowser(foyer);
  for (const [name, value] of session.browser.cookies) {
    browser.cookies.set(name, value);
  }
  return browser;
}

/** Makes the group. Has a second factor, for strict mode, and signs in again whenever needed. */
export async function newAdministrator(foyer) {
  const browser = await adminBrowser(foyer);
  const { code } = await setUpTotp(foyer, browser);
  const created = await browser.post("/admin/groups/new", { name: "crew" });
  const group = pathOf(created.location).split("?")[0];
  let signedInAt = -Infinity;
  let token;

  async function signInIfStale() {
    if (foyer.clock.now() - signedInAt > 9 * MINUTE) {
      signedInAt = foyer.clock.now();
      const { location } = await browser.signIn(browser);
      await browser.post(pathOf(location), { totpCode: code() });
      const login = { email: browser.email, password: PASSWORD, totpCode: code(1) };
      ({ token } = (await foyer.postJson("/auth/login?clientID=rest", login)).json);
    }
  }

  async function submit(path, fields) {
    await signInIfStale();
    expect((await browser.post(path, fields)).location, path).toMatch(/^\/admin\//);
  }

  return {
    act: ({ id }, task) => submit(`/admin/accounts/${id}/${task}`),
    addToGroup: ({ id }) => submit(`${group}/add`, { email: id }),
    removeFromGroup: ({ id }) => submit(`${group}/members/${id}/remove`),
    async read({ id }) {
      await signInIfStale();
      return (await foyer.get(`/account?accountID=${id}`, bearer(token))).json;
    },
  };
}
