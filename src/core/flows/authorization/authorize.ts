import type { Queries } from "../../../platform/database/database.ts";
import type { Account } from "../../model/account.ts";
import type { ClientLimits } from "../../model/client.ts";
import { groupKey } from "../../model/group.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { hasSecondFactor, type SignInMethods } from "../../model/sign-in-method.ts";
import type { Refusal } from "../../outcome.ts";
import { findGroupNames } from "../../services/groups/store.ts";

/** The sign-in is good, and not enough for this client. */
export type AccessDenied = Refused<"not_in_group" | "second_factor_needed">;

/**
 * May this account use this client now? Asked whenever a token is issued, refreshed or checked, in
 * every protocol. It changes nothing.
 */
export async function authorize(
  db: Queries,
  client: ClientLimits | undefined,
  account: Account,
  methods: SignInMethods,
): Promise<AccessDenied | undefined> {
  if (client?.allowedGroups.length) {
    const allowed = client.allowedGroups.map(groupKey);
    const groups = await findGroupNames(db, account.id);
    if (!groups.some((name) => allowed.includes(groupKey(name)))) {
      return refuse("not_in_group");
    }
  }
  const lacksFactor = client?.requireSecondFactor && !hasSecondFactor(methods);
  return lacksFactor ? refuse("second_factor_needed") : undefined;
}

export function isAccessDenied(refusal: Refusal): refusal is AccessDenied {
  return refuse.is(refusal, "not_in_group") || refuse.is(refusal, "second_factor_needed");
}

/** Whether `authorize` can refuse anyone for this client. */
export function isRestricted(client: ClientLimits | undefined): boolean {
  return client !== undefined && (client.allowedGroups.length > 0 || client.requireSecondFactor);
}
