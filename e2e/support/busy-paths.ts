import { beforeAll } from "vitest";
import { registerClient } from "../../src/core/features/administration/manage-clients.ts";
import { createGroup, setGroups } from "../../src/core/features/administration/manage-groups.ts";
import { editValues } from "../../src/core/features/attributes/edit-values.ts";
import { OPERATOR } from "../../src/core/model/actor.ts";
import { setUpTotp } from "./account-page.ts";
import { bearer } from "./api.ts";
import { answerConsent, asClient, ORDERS } from "./apis.ts";
import { defineAttributes } from "./attributes.ts";
import { CALLBACK } from "./clients.ts";
import { PAGE, proxyAt, SITE } from "./forward-auth.ts";
import { useFoyer } from "./foyer.ts";
import { OPENID_SECRET, REDIRECT_URI } from "./openid.ts";
import { newBrowser, signedInBrowser } from "./session.ts";

// The paths that apps call all the time, in an installation that uses nothing and one that uses all.

const app = { secret: OPENID_SECRET, redirectURIs: [REDIRECT_URI], clientCredentials: true };

function clientsWith(limits, claims) {
  return [
    { clientID: "front", callbackURL: CALLBACK, ...limits },
    { clientID: "docs", origins: [SITE], ...limits },
    { clientID: "app", ...app, resources: [ORDERS], ...limits, ...claims },
    { clientID: "stranger", ...app, thirdParty: true, ...limits },
    {
      clientID: "orders",
      secret: OPENID_SECRET,
      resource: ORDERS,
      scopes: { read: "Read" },
      ...limits,
    },
  ];
}

/** Its clients are in the file, and have no limits. */
export function usePlainInstallation() {
  const foyer = useFoyer({}, clientsWith({}, {}));
  foyer.newPerson = () => signedInBrowser(foyer);
  return foyer;
}

/**
 * Its clients are in the database, admit only a group, and are told an attribute. Its people have a
 * second factor, and a browser that is trusted to skip it.
 */
export function useFullInstallation() {
  const foyer = useFoyer({ FOYER_TRUST_DEVICE_DAYS: "30", FOYER_CLIENT_REGISTRATION: "open" });
  const groupIds = [];
  beforeAll(async () => {
    await defineAttributes(foyer, [{ name: "plan" }]);
    for (const name of ["staff", "Ärzte", 'a "quoted" one']) {
      groupIds.push((await createGroup(foyer.core, OPERATOR, name)).group.id);
    }
    for (const client of clientsWith({ allowedGroups: ["staff"] }, { claims: ["plan"] })) {
      const registered = await registerClient(foyer.core, OPERATOR, client);
      if (!registered.ok) {
        throw new Error(registered.message);
      }
    }
  });
  foyer.newPerson = async () => {
    const owner = await signedInBrowser(foyer);
    await setGroups(foyer.core, OPERATOR, owner.id, () => groupIds);
    const target = { uuid: owner.id, editor: "administrators" };
    await editValues(foyer.core, OPERATOR, target, { plan: "Gold" });
    const { code } = await setUpTotp(foyer, owner);
    const browser = newBrowser(foyer);
    const { location } = await browser.signIn(owner);
    await browser.post(location, { totpCode: code(), trustBrowser: "on" });
    browser.cookies.delete("foyer_session");
    await browser.signIn(owner);
    return { ...owner, ...browser };
  };
  return foyer;
}

function authorizationPath(clientID, more) {
  const scope = "openid email profile groups read";
  const query = { client_id: clientID, redirect_uri: REDIRECT_URI, response_type: "code", scope };
  return `/oidc/authorize?${new URLSearchParams({ ...query, ...more })}`;
}

/** Returns the token endpoint's answer. A third party asks for consent the first time. */
export async function codeFlow(foyer, person, clientID = "app", more = {}) {
  const first = await person.follow(person.get(authorizationPath(clientID, more)));
  const { sent } = first.location ? first : await answerConsent(person, first);
  const fields = { grant_type: "authorization_code", code: sent.code, redirect_uri: REDIRECT_URI };
  return (await asClient(foyer, clientID).post("/oidc/token", fields)).json;
}

const userinfo = (clientID) => async (foyer, person) => {
  const { access_token } = await codeFlow(foyer, person, clientID);
  return async (node) =>
    (await node.get("/oidc/userinfo", bearer(access_token))).json.sub === person.id;
};

const introspection = (asker, pick, more) => async (foyer, person) => {
  const token = (await codeFlow(foyer, person, "app", more))[pick];
  return async (node) => (await asClient(node, asker).introspect(token)).sub === person.id;
};

async function frontToken(person) {
  const page = "/auth/login?clientID=front";
  return (await person.post(page, { continueAs: person.id })).sent.token;
}

/** Each gets a person's token, and returns what uses it at a node: true if that lets them in. */
export const TOKEN_USES = {
  async "forward auth"(foyer, person) {
    const proxy = proxyAt(foyer);
    await proxy.signIn(person);
    return async (node) => {
      const { headers } = await Object.assign(proxyAt(node), { cookie: proxy.cookie }).ask(PAGE);
      return headers.get("remote-user") === person.id;
    };
  },
  async "GET /account"(_, person) {
    const holder = { id: person.id, token: await frontToken(person) };
    return async (node) => (await node.readAccount(holder)).json.accountID === person.id;
  },
  async "the token check"(_, person) {
    const token = await frontToken(person);
    return async (node) => (await node.postJson("/checkAuthToken", { token })).json.valid;
  },
  userinfo: userinfo("app"),
  "a third party's userinfo": userinfo("stranger"),
  introspection: introspection("app", "access_token"),
  "introspection by another client": introspection("orders", "access_token"),
  "introspection of a refresh token": introspection("app", "refresh_token"),
  "introspection of an API's JWT": introspection("orders", "access_token", { resource: ORDERS }),
  async refresh(foyer, person) {
    let { refresh_token } = await codeFlow(foyer, person);
    return async (node) => {
      const fields = { grant_type: "refresh_token", refresh_token };
      const { status, json } = await asClient(node, "app").post("/oidc/token", fields);
      refresh_token = json.refresh_token ?? refresh_token;
      return status === 200;
    };
  },
};
