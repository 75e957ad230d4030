import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Access, IDENTITY, narrowAccess } from "../../model/access.ts";
import type { Account } from "../../model/account.ts";
import { type Api, scopesForPeople } from "../../model/api.ts";
import type { Client } from "../../model/client.ts";
import type { SignInMethods } from "../../model/sign-in-method.ts";
import { findApis } from "../../services/clients/find-api.ts";
import { findConsentedAccess } from "../../services/consents/store.ts";
import { findRoles, type Roles } from "../../services/groups/store.ts";
import { checkMethodAllowed } from "../../steps/client-access/step.ts";
import { authorize } from "./authorize.ts";

// Which scopes a client gets for a person. It is worked out anew at each use, and never stored with
// a grant, so that a lost permission or a changed client holds from the next token on.

interface Holder {
  account: Account;
  methods: SignInMethods;
}

/** All that the client's definition and the account's permissions allow, at these APIs. */
export async function allowedAccess(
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
