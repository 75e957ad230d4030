import { makeRecoverable } from "../../../src/core/features/recovery/recovery-key.ts";
import { basic } from "../../support/api.ts";
import { askForReset, linksIn, useLink } from "../../support/mail.ts";
import { enrolTotp } from "../../support/totp.ts";
import { alsoByBackend, door } from "./door.ts";
import { NEW_PASSWORD } from "./visit.ts";

export const loginAt = ({ clientID }) => `/auth/login?clientID=${clientID}`;

export async function appToken(visit, _held, headers) {
  const { api, email, password } = visit;
  return (await api.postJson(loginAt(visit), { email, password }, headers)).json.token;
}

export async function auth1Token({ api, username, password }, _held, headers) {
  return (await api.postJson("/login", { username, password }, headers)).json.token?.tokenValue;
}

export async function gorbTokens({ api, email, password }, headers) {
  return (await api.postJson("/v1/login", { email, password }, headers)).json;
}

const apiLogin = (name, protocol, path, knock) =>
  door(name, { kind: "password", routes: [`POST ${path}`], protocol, hasClient: false, knock });

/** Signs in where verification is required, and returns the link that is mailed for it. */
async function waitForAddress(visit) {
  const { foyer, browser, email } = visit;
  visit.token = await auth1Token(visit);
  await visit.changeAccount({ state: "inactive", emailProof: "none" });
  visit.node = foyer.requiringVerification;
  await browser.signIn(visit, loginAt(visit));
  visit.node = foyer;
  return (await linksIn(foyer, email, "verify"))[0];
}

export const PASSWORD_DOORS = [
  ...alsoByBackend(
    door("entrecode's login", { kind: "password", routes: ["POST /auth/login"], knock: appToken }),
  ),
  ...alsoByBackend(apiLogin("Auth1's login", "auth1", "/login", auth1Token)),
  ...alsoByBackend(
    apiLogin("gorb's login", "gorb", "/v1/login", async (visit, _, headers) => {
      return (await gorbTokens(visit, headers)).access_token;
    }),
  ),
  ...alsoByBackend(
    apiLogin("Signal's login", "signal", "/auth/login.json", async (visit, _, headers) => {
      const { api, username, password } = visit;
      return (await api.postJson("/auth/login.json", { username, password }, headers)).json.token;
    }),
  ),
  // Its Basic header holds the user's password, so no backend can authenticate.
  apiLogin("Swiftarr's login", "swiftarr", "/api/v3/auth/login", async (visit) => {
    const { api, username, password } = visit;
    return (await api.postJson("/api/v3/auth/login", {}, basic(username, password))).json.token;
  }),

  door("an app's own form", {
    kind: "password",
    routes: ["POST /auth/login"],
    isBrowser: true,
    async knock(visit) {
      const { api, email, password } = visit;
      return (await api.postForm(loginAt(visit), { email, password })).sent?.token;
    },
  }),

  door("the sign-in page", {
    kind: "password",
    routes: ["GET /auth/login", "POST /auth/login"],
    isBrowser: true,
    knock: async (visit) => (await visit.browser.signIn(visit, loginAt(visit))).sent?.token,
  }),

  door("the page that asks for a code", {
    kind: "codePage",
    routes: ["GET /auth/second-step", "POST /auth/second-step"],
    isBrowser: true,
    async prepare(visit) {
      visit.totpCode = (await enrolTotp(visit.foyer, await auth1Token(visit)))();
      return (await visit.browser.signIn(visit, loginAt(visit))).location;
    },
    async knock({ browser, totpCode }, page) {
      await browser.get(page);
      const { sent, json } = await browser.post(page, { totpCode });
      return sent?.token ?? json?.token;
    },
  }),

  door("a confirmation link, in the browser that waits for it", {
    kind: "waiting",
    routes: ["POST /auth/verify-email/confirm"],
    isBrowser: true,
    prepare: waitForAddress,
    knock: async ({ browser }, link) => (await browser.post(link)).sent?.token,
  }),

  door("the page that waits for a confirmation elsewhere", {
    kind: "waiting",
    routes: ["GET /auth/verify-email"],
    isBrowser: true,
    prepare: async (visit) => useLink(visit.foyer, await waitForAddress(visit)),
    knock: async ({ browser, clientID, email }) =>
      (await browser.get(`/auth/verify-email?clientID=${clientID}&sent=1&email=${email}`)).sent
        ?.token,
  }),

  door("a reset link", {
    kind: "resetLink",
    routes: ["POST /auth/password-reset/new"],
    isBrowser: true,
    prepare: ({ foyer, email, clientID }) => askForReset(foyer, email, `clientID=${clientID}`),
    knock: async ({ api }, { reset }) =>
      (await useLink(api, reset, { password: NEW_PASSWORD })).sent?.token,
  }),

  ...alsoByBackend(
    door("Swiftarr's recovery", {
      kind: "recovery",
      routes: ["POST /api/v3/auth/recovery"],
      protocol: "swiftarr",
      hasClient: false,
      prepare: ({ core, account }) =>
        core.db.transaction((trx) => makeRecoverable(core, trx, account)),
      async knock({ api, username }, recoveryKey, headers) {
        const fields = { username, recoveryKey, newPassword: NEW_PASSWORD };
        return (await api.postJson("/api/v3/auth/recovery", fields, headers)).json.token;
      },
    }),
  ),
];
