import { createHash } from "node:crypto";
import { ROUTES } from "../../../src/protocols/oidc/paths.ts";
import { basic, bearer } from "../../support/api.ts";
import { REDIRECT_URI } from "../../support/openid.ts";
import { find } from "../../support/session.ts";
import { door } from "./door.ts";
import { signInAtFoyer, signInOn } from "./session-doors.ts";

const DEVICE_GRANT = "urn:ietf:params:oauth:grant-type:device_code";
const VERIFIER = "a-code-verifier-has-to-have-at-least-43-characters";

/** An app that no rule touches, for the doors at which the visit's client is not its only one. */
export const BYSTANDER = {
  clientID: "bystander",
  secret: "bystanders-secret-is-long-enough-for-strict-mode",
  redirectURIs: [REDIRECT_URI],
};

const asBystander = (visit) => ({
  ...visit,
  clientID: BYSTANDER.clientID,
  asBackend: () => basic(BYSTANDER.clientID, BYSTANDER.secret),
});

const post = async (visit, route, fields) =>
  (await visit.api.postForm(route, fields, visit.asBackend())).json;

function authorize({ browser, clientID }) {
  const query = new URLSearchParams({
    client_id: clientID,
    response_type: "code",
    scope: "openid",
    redirect_uri: REDIRECT_URI,
    code_challenge: createHash("sha256").update(VERIFIER).digest("base64url"),
    code_challenge_method: "S256",
  });
  return browser.follow(browser.get(`${ROUTES.authorization}?${query}`));
}

async function fetchCode(visit) {
  await signInAtFoyer(visit);
  return (await authorize(visit)).sent.code;
}

function redeem(visit, code) {
  const fields = { code, redirect_uri: REDIRECT_URI, code_verifier: VERIFIER };
  return post(visit, ROUTES.token, { grant_type: "authorization_code", ...fields });
}

const fetchTokens = async (visit) => redeem(visit, await fetchCode(visit));

/** As far as the page that takes the user code. */
async function beginAtDevice(visit) {
  await signInAtFoyer(visit);
  const codes = await post(visit, ROUTES.device_authorization, { scope: "openid" });
  const page = await visit.browser.get(ROUTES.code_verification);
  return { ...codes, xsrf: find(page, /name="xsrf" value="(\w+)/) };
}

async function confirmDevice({ browser }, { xsrf, user_code }) {
  const fields = { xsrf, user_code, confirm: "yes" };
  const { text } = await browser.follow(browser.post(ROUTES.code_verification, fields));
  return text.includes("The device is signed in");
}

const isActive = async (visit, { access_token: token }) =>
  (await post(visit, ROUTES.introspection, { token })).active;

const openIdDoor = (name, traits) => door(name, { protocol: "openid", ...traits });

const tokenDoor = (name, grantType, traits) =>
  openIdDoor(name, { routes: [`POST ${ROUTES.token}`], grantType, sendsSecret: true, ...traits });

const introspection = { kind: "check", routes: [`POST ${ROUTES.introspection}`] };

export const OPENID_DOORS = [
  openIdDoor("OpenID's authorization, with a password", {
    kind: "password",
    routes: [`GET ${ROUTES.authorization}`],
    isBrowser: true,
    knock: async (visit) => (await signInOn(await authorize(visit), visit)).sent?.code,
  }),

  openIdDoor("OpenID's authorization, with a session", {
    kind: "grant",
    routes: [`GET ${ROUTES.authorization}`],
    prepare: signInAtFoyer,
    knock: async (visit) => (await authorize(visit)).sent?.code,
  }),

  openIdDoor("the page that confirms a device", {
    kind: "grant",
    routes: [`POST ${ROUTES.code_verification}`],
    prepare: beginAtDevice,
    knock: confirmDevice,
  }),

  tokenDoor("OpenID's code", "authorization_code", {
    kind: "refresh",
    prepare: fetchCode,
    knock: async (visit, code) => (await redeem(visit, code)).access_token,
  }),

  tokenDoor("a device's code", DEVICE_GRANT, {
    kind: "refresh",
    async prepare(visit) {
      const codes = await beginAtDevice(visit);
      await confirmDevice(visit, codes);
      return codes;
    },
    knock: async (visit, { device_code }) =>
      (await post(visit, ROUTES.token, { grant_type: DEVICE_GRANT, device_code })).access_token,
  }),

  tokenDoor("OpenID's refresh", "refresh_token", {
    kind: "refresh",
    prepare: fetchTokens,
    knock: async (visit, { refresh_token }) =>
      (await post(visit, ROUTES.token, { grant_type: "refresh_token", refresh_token }))
        .access_token,
  }),

  tokenDoor("client credentials", "client_credentials", {
    kind: "machine",
    protocol: undefined,
    knock: async (visit) =>
      (await post(visit, ROUTES.token, { grant_type: "client_credentials" })).access_token,
  }),

  openIdDoor("userinfo", {
    kind: "check",
    routes: [`GET ${ROUTES.userinfo}`],
    prepare: fetchTokens,
    knock: async ({ api }, { access_token }) =>
      (await api.get(ROUTES.userinfo, bearer(access_token))).json.sub,
  }),

  openIdDoor("introspection of the client's token, by itself", {
    ...introspection,
    sendsSecret: true,
    prepare: fetchTokens,
    knock: isActive,
  }),

  openIdDoor("introspection of the client's token, by another", {
    ...introspection,
    prepare: fetchTokens,
    knock: (visit, tokens) => isActive(asBystander(visit), tokens),
  }),

  openIdDoor("introspection of another's token, by the client", {
    ...introspection,
    sendsSecret: true,
    prepare: (visit) => fetchTokens(asBystander(visit)),
    knock: isActive,
  }),
];
