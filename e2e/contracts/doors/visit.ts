import { randomUUID } from "node:crypto";
import {
  registerClient,
  replaceClient,
} from "../../../src/core/features/administration/manage-clients.ts";
import { createAccount } from "../../../src/core/flows/sign-up/create-account.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { parseEmailAddress } from "../../../src/core/model/email-address.ts";
import { parseUsername } from "../../../src/core/model/username.ts";
import { lockAccount, updateAccount } from "../../../src/core/services/accounts/store.ts";
import { basic } from "../../support/api.ts";
import { CALLBACK } from "../../support/clients.ts";
import { REDIRECT_URI } from "../../support/openid.ts";
import { newPerson } from "../../support/protocols.ts";
import { newBrowser } from "../../support/session.ts";

/** Passkeys need a host name. Requests still go to the node's own address. */
export const ORIGIN = "https://id.example.com";
export const GUARDED_SITE = "https://docs.example";
export const NEW_PASSWORD = "eight candles by the door";

export async function succeeding(change) {
  const outcome = await change;
  if (!outcome.ok) {
    throw new Error(`Could not set the scene: ${outcome.reason}`);
  }
  return outcome;
}

/** One cell's own account, client and browser. Its requests go to `node`, which may be swapped. */
export async function newVisit(foyer) {
  const { core } = foyer;
  const person = newPerson();
  const clientID = `app-${randomUUID()}`;
  const definition = {
    clientID,
    secret: randomUUID(),
    callbackURL: CALLBACK,
    origins: [GUARDED_SITE],
    redirectURIs: [REDIRECT_URI],
    deviceFlow: true,
    clientCredentials: true,
  };
  await succeeding(registerClient(core, OPERATOR, definition));

  const visit = {
    ...person,
    foyer,
    core,
    clientID,
    node: foyer,
    account: await newAccount(core, person),
    requests: [],
    asBackend: () => basic(clientID, definition.secret),
    changeClient: (keys) =>
      succeeding(replaceClient(core, OPERATOR, clientID, Object.assign(definition, keys))),
    changeAccount: (changes) =>
      core.db.transaction(async (trx) => {
        const account = await lockAccount(trx, visit.account.id);
        await updateAccount(trx, account, changes, core.clock.now());
      }),
  };
  visit.api = notingApi(visit);
  visit.browser = newBrowser(visit.api);
  return visit;
}

/** Has a username and a verified address, and takes no request and no mail to make. */
async function newAccount(core, { email, username, password }) {
  const details = {
    email: parseEmailAddress(email),
    emailProof: "mailbox",
    username: parseUsername(username),
    passwordHash: await core.hasher.hash(password),
    language: "en",
  };
  const create = (trx) => createAccount(core, trx, details, { granted: [] }, OPERATOR);
  return (await succeeding(core.db.transaction(create))).account;
}

/** Notes the route and the answer of each request. */
function notingApi(visit) {
  const noting =
    (name, usualMethod) =>
    async (path, ...rest) => {
      const answer = await visit.node[name](path, ...rest);
      const route = `${rest[0]?.method ?? usualMethod} ${path.split("?")[0]}`;
      visit.requests.push({ route, status: answer.status, text: answer.text });
      return answer;
    };
  return {
    url: ORIGIN,
    request: noting("request", "GET"),
    get: noting("get", "GET"),
    postJson: noting("postJson", "POST"),
    postForm: noting("postForm", "POST"),
  };
}

/** The table uses three passwords a thousand times, so each hash and verdict is worked out once. */
export function rememberHashes({ core: { hasher } }) {
  for (const name of ["hash", "verify"]) {
    const [compute, known] = [hasher[name], new Map()];
    hasher[name] = (...texts) => {
      const key = JSON.stringify(texts);
      known.set(key, known.get(key) ?? compute(...texts));
      return known.get(key);
    };
  }
}
