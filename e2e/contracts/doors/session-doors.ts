import { pathOf } from "../../support/api.ts";
import { formOn } from "../../support/session.ts";
import { door } from "./door.ts";
import { loginAt } from "./password-doors.ts";
import { GUARDED_SITE } from "./visit.ts";

const PAGE = `${GUARDED_SITE}/handbook`;

export const signInAtFoyer = (visit) => visit.browser.signIn(visit);

/** Sends the password from the sign-in page that a protocol has led to. */
export function signInOn(page, { browser, email, password }) {
  return browser.follow(browser.post(formOn(page), { email, password }));
}

/** What a proxy asks, with the cookie that the browser has at the guarded site. */
async function askAsProxy(visit, address = PAGE) {
  const headers = { "x-original-url": address, cookie: visit.siteCookie ?? "" };
  const answer = await visit.api.get(`/auth/check?clientID=${visit.clientID}`, headers);
  visit.siteCookie = answer.cookies[0]?.split(";")[0] ?? visit.siteCookie;
  return answer;
}

async function fetchProxyCode(visit) {
  const { location } = await askAsProxy(visit);
  return visit.browser.follow(visit.browser.get(pathOf(location)));
}

async function redeemProxyCode(visit, { location }) {
  return location?.startsWith(PAGE) && (await askAsProxy(visit, location)).location === PAGE;
}

const forwardAuth = { routes: ["GET /auth/forward", "GET /auth/check"], protocol: "proxy" };

export const SESSION_DOORS = [
  door("Continue as", {
    kind: "session",
    routes: ["POST /auth/login"],
    isBrowser: true,
    prepare: signInAtFoyer,
    knock: async (visit) =>
      (await visit.browser.post(loginAt(visit), { continueAs: visit.account.uuid })).sent?.token,
  }),

  door("forward auth, with a password", {
    ...forwardAuth,
    kind: "password",
    isBrowser: true,
    knock: async (visit) =>
      redeemProxyCode(visit, await signInOn(await fetchProxyCode(visit), visit)),
  }),

  door("forward auth, with a session", {
    ...forwardAuth,
    kind: "grant",
    prepare: signInAtFoyer,
    knock: async (visit) => redeemProxyCode(visit, await fetchProxyCode(visit)),
  }),

  door("forward auth's code", {
    kind: "grant",
    routes: ["GET /auth/check"],
    protocol: "proxy",
    prepare: (visit) => signInAtFoyer(visit).then(() => fetchProxyCode(visit)),
    knock: redeemProxyCode,
  }),

  door("/auth/check", {
    kind: "check",
    routes: ["GET /auth/check"],
    protocol: "proxy",
    async prepare(visit) {
      await signInAtFoyer(visit);
      await redeemProxyCode(visit, await fetchProxyCode(visit));
    },
    knock: async (visit) => (await askAsProxy(visit)).status === 200,
  }),

  door("the account page", {
    kind: "check",
    routes: ["GET /account"],
    hasClient: false,
    prepare: signInAtFoyer,
    knock: ({ browser }) => browser.isSignedIn(),
  }),
];
