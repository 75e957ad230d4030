import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { ClientLimits } from "../../model/client.ts";
import { groupKey } from "../../model/group.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { clientsOf, type ProvedAttempt } from "../../model/sign-in-attempt.ts";
import { hasSecondFactor, type SignInMethods } from "../../model/sign-in-method.ts";
import type { FoundToken } from "../../model/token.ts";
import type { Refusal } from "../../outcome.ts";
import { findGroupNames } from "../../services/groups/member-store.ts";
import { checkAdminFactor } from "../../services/permissions/permissions.ts";
import { limitsOf } from "../../services/tokens/sessions.ts";
import { checkMethodAllowed, yieldsAdminToken } from "../../steps/client-access/step.ts";

/** The sign-in is good, and not enough for this client. */
export type AccessDenied = Refused<"not_in_group" | "second_factor_needed">;

/**
 * May this account use these clients now? Asked whenever a token is issued, refreshed or checked, in
 * every protocol. It changes nothing.
 */
export async function authorize(
  db: Queries,
  clients: ClientLimits[],
  account: Account,
  methods: SignInMethods,
): Promise<AccessDenied | undefined> {
  const lists = clients.map(({ allowedGroups }) => allowedGroups).filter(({ length }) => length);
  if (lists.length > 0) {
    const groups = (await findGroupNames(db, account.id)).map(groupKey);
    if (!lists.every((allowed) => allowed.some((name) => groups.includes(groupKey(name))))) {
      return refuse("not_in_group");
    }
  }
  const wantsFactor = clients.some(({ requireSecondFactor }) => requireSecondFactor);
  return wantsFactor && !hasSecondFactor(methods) ? refuse("second_factor_needed") : undefined;
}

export type TokenDenied = AccessDenied | Refused<"strategy_disabled">;

/** Whether a token would still be issued, by its own clients and by the one that asks. */
export async function authorizeToken(
  core: Core,
  db: Queries,
  token: FoundToken,
  asker?: ClientLimits,
): Promise<TokenDenied | undefined> {
  const { account, methods } = token;
  const own = limitsOf(core, token);
  // From before its client became a third party, which has nothing but OpenID grants.
  if (token.purpose !== "grant" && own.some(({ thirdParty }) => thirdParty)) {
    return refuse("strategy_disabled");
  }
  const clients = [...own, ...(asker ? [asker] : [])];
  return checkMethodAllowed(clients, methods[0]) ?? authorize(db, clients, account, methods);
}

/** As `authorize`. A page also leads an administrator to the factor that an admin client needs. */
export async function authorizeProved(
  core: Core,
  db: Queries,
  attempt: ProvedAttempt,
): Promise<AccessDenied | undefined> {
  const { account, proof, channel, apis = [] } = attempt;
  const lacksFactor =
    channel === "hosted" &&
    yieldsAdminToken(attempt) &&
    checkAdminFactor(core, account, proof.methods);
  return (
    (await authorize(db, [...clientsOf(attempt), ...apis], account, proof.methods)) ??
    (lacksFactor ? refuse("second_factor_needed") : undefined)
  );
}

export function isAccessDenied(refusal: Refusal): refusal is AccessDenied {
  return refuse.is(refusal, "not_in_group") || refuse.is(refusal, "second_factor_needed");
}

/** Whether `authorize` can refuse anyone for this client. */
export function isRestricted(client: ClientLimits): boolean {
  return client.allowedGroups.length > 0 || client.requireSecondFactor;
}
