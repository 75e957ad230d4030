import type { Queries } from "../../../platform/database/database.ts";
import type { Account } from "../../model/account.ts";
import type { Client } from "../../model/client.ts";
import { groupKey } from "../../model/group.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { hasSecondFactor, type SignInMethods } from "../../model/sign-in-method.ts";
import { findGroupNames } from "../../services/groups/store.ts";

/** The sign-in is good, and not enough for this client. */
export type AccessDenied = Refused<"not_in_group" | "second_factor_needed">;

export function isRestricted(client: Client | undefined): client is Client {
  return client !== undefined && (client.allowedGroups.length > 0 || client.requireSecondFactor);
}

/** Applies a client's `allowedGroups` and `requireSecondFactor`. */
export async function checkClientAccess(
  db: Queries,
  client: Client | undefined,
  { account, methods }: { account: Account; methods: SignInMethods },
): Promise<AccessDenied | undefined> {
  if (!isRestricted(client)) {
    return undefined;
  }
  const allowed = client.allowedGroups.map(groupKey);
  const groups = allowed.length > 0 ? await findGroupNames(db, account.id) : undefined;
  if (groups && !groups.some((name) => allowed.includes(groupKey(name)))) {
    return refuse("not_in_group");
  }
  const lacksFactor = client.requireSecondFactor && !hasSecondFactor(methods);
  return lacksFactor ? refuse("second_factor_needed") : undefined;
}
