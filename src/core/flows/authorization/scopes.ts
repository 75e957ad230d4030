import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Access, coversAccess, IDENTITY, narrowAccess } from "../../model/access.ts";
import type { Account } from "../../model/account.ts";
import { type Api, scopesForPeople } from "../../model/api.ts";
import type { Client } from "../../model/client.ts";
import type { ProvedAttempt } from "../../model/sign-in-attempt.ts";
import type { SignInMethods } from "../../model/sign-in-method.ts";
import { defineRefusals, type RefusalOf } from "../../outcome.ts";
import { findConsentedAccess } from "../../services/clients/consent-store.ts";
import { findApis } from "../../services/clients/find-api.ts";
import { findRoles, type Roles } from "../../services/groups/member-store.ts";
import { checkMethodAllowed } from "../../steps/client-access/step.ts";
import { authorize } from "./authorize.ts";

// Which scopes a client gets for a person. It is worked out anew at each use, and never stored with
// a grant, so that a lost permission or a changed client holds from the next token on.

const refuse = defineRefusals({
  forbidden: {
    consent_needed: "The user has not consented to all of the requested scopes",
    nothing_to_grant: "This account is not allowed any of the requested scopes for that API",
  },
});

export type ScopeRefusal = RefusalOf<typeof refuse>;

interface Holder {
  account: Account;
  methods: SignInMethods;
}

/** All that the client's definition and the account's permissions allow, at these APIs. */
async function allowedAccess(
  db: Queries,
  client: Client,
  apis: Api[],
  { account, methods }: Holder,
): Promise<Access> {
  const access: Access = { [IDENTITY]: ["openid", "offline_access", ...client.allowedScopes] };
  let roles: Roles | undefined;
  for (const api of apis) {
    const scopes = scopesForPeople(client, api);
    const isAdmitted =
      scopes &&
      !checkMethodAllowed([api], methods[0]) &&
      !(await authorize(db, [api], account, methods));
    if (!isAdmitted) {
      continue;
    }
    if (scopes.some(({ permission }) => permission)) {
      roles ??= await findRoles(db, account);
    }
    access[api.resource] = scopes
      .filter(({ permission }) => !permission || roles?.permissions.includes(permission))
      .map(({ name }) => name);
  }
  return access;
}

/** The same at all APIs, and for a third party within the consent. Undefined if that is missing. */
export async function grantedAccess(
  core: Core,
  db: Queries,
  client: Client,
  holder: Holder,
): Promise<Access | undefined> {
  const usesApis = client.thirdParty || client.resources.length > 0;
  const allowed = await allowedAccess(db, client, usesApis ? await findApis(core, db) : [], holder);
  if (!client.thirdParty) {
    return allowed;
  }
  const consented = await findConsentedAccess(db, holder.account.id, client.clientID);
  return consented && narrowAccess(allowed, consented);
}

/** What an attempt asks for and could have. A third party needs consent to exactly this. */
export async function requestedAccess(
  db: Queries,
  client: Client,
  { account, proof, apis = [], scopes = [] }: ProvedAttempt,
): Promise<Access> {
  const allowed = await allowedAccess(db, client, apis, { account, methods: proof.methods });
  // These two tell nothing more than any grant does, so they never take a consent of their own.
  const asked = [...scopes, "openid", "offline_access"];
  return narrowAccess(allowed, Object.fromEntries(Object.keys(allowed).map((key) => [key, asked])));
}

/** For an account that the client and its APIs admit. Changes nothing. */
export async function checkScopes(
  db: Queries,
  client: Client,
  attempt: ProvedAttempt,
): Promise<ScopeRefusal | undefined> {
  const { account, apis = [], scopes = [] } = attempt;
  if (!client.thirdParty && apis.length === 0) {
    return undefined;
  }
  const access = await requestedAccess(db, client, attempt);
  const hasAny = Object.values(access).some((granted) =>
    granted.some((one) => scopes.includes(one)),
  );
  if (!hasAny || !apis.every(({ resource }) => access[resource])) {
    return refuse("nothing_to_grant");
  }
  const consented = client.thirdParty
    ? await findConsentedAccess(db, account.id, client.clientID)
    : access;
  return consented && coversAccess(consented, access) ? undefined : refuse("consent_needed");
}
