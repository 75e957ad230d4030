import { editAccount } from "../../src/core/features/account/edit-account.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { basic, pathOf } from "./api.ts";
import { OPENID_SECRET, REDIRECT_URI } from "./openid.ts";
import { find, formOn } from "./session.ts";

export const ORDERS = "https://api.shop.example/orders";
export const BILLING = "https://billing.example";

const web = { secret: OPENID_SECRET, redirectURIs: [REDIRECT_URI] };

/** Two APIs, of which one is open to third parties, and a client of each kind for them. */
export const API_CLIENTS = [
  {
    clientID: "orders",
    name: "Orders API",
    secret: OPENID_SECRET,
    resource: ORDERS,
    thirdPartyAccess: true,
    scopes: {
      "orders:read": "See your orders",
      "orders:write": "Place <orders>",
      "orders:refund": { label: "Refund orders", permission: "refunds" },
    },
  },
  {
    clientID: "billing",
    secret: OPENID_SECRET,
    resource: BILLING,
    scopes: { invoices: "See invoices" },
    accessTokenLifetime: 120,
  },
  { clientID: "store", ...web, resources: [ORDERS, BILLING], deviceFlow: true },
  { clientID: "partner", name: "Partner & Co", ...web, thirdParty: true, deviceFlow: true },
  {
    clientID: "nightly",
    secret: OPENID_SECRET,
    clientCredentials: true,
    resources: { [ORDERS]: ["orders:read"] },
  },
];

export function asClient(foyer, clientID) {
  const post = (path, fields) => foyer.postForm(path, fields, basic(clientID, OPENID_SECRET));
  return {
    post,
    introspect: async (token) => (await post("/oidc/introspect", { token })).json,
    ownToken: async (more) =>
      (await post("/oidc/token", { grant_type: "client_credentials", ...more })).json,
  };
}

export function edit(foyer, { id }, changes) {
  return editAccount(foyer.core, OPERATOR, id, changes);
}

/** Presses a button of the consent page, and follows the answer as far as it stays at Foyer. */
export function answerConsent(browser, page, decision = "allow") {
  const foyer_stamp = find(page, /name="foyer_stamp" value="([^"]+)"/);
  return browser.follow(browser.post(pathOf(formOn(page)), { foyer_stamp, decision }));
}

/** What a consent page lists. */
export function itemsOn(page) {
  return [...page.text.matchAll(/<li>([^<]+)/g)].map(([item]) => find({ text: item }, />(.*)/));
}

/** A third party's whole flow, with consent if it is asked for. */
export async function signInWithConsent(app, browser, more) {
  const { path, finish } = await app.begin(more);
  const page = await browser.follow(browser.get(path));
  return finish((page.location ? page : await answerConsent(browser, page)).location);
}

/** The device flow for a confidential client. `atEnd` gets the page after the confirmation. */
export async function signInDevice(foyer, clientID, browser, asked, atEnd = (page) => page) {
  const { post } = asClient(foyer, clientID);
  const { user_code, device_code } = (await post("/oidc/device-authorization", asked)).json;
  const xsrfOn = (page) => find(page, /name="xsrf" value="(\w+)/);
  const first = await browser.get("/oidc/device");
  const page = await browser.post("/oidc/device", { xsrf: xsrfOn(first), user_code });
  const confirmation = { xsrf: xsrfOn(page), user_code, confirm: "yes" };
  await atEnd(await browser.follow(browser.post("/oidc/device", confirmation)));
  const grant_type = "urn:ietf:params:oauth:grant-type:device_code";
  return { page, tokens: (await post("/oidc/token", { grant_type, device_code })).json };
}
