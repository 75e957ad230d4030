import type { Queries } from "../../../platform/database/database.ts";
import type { Account } from "../../model/account.ts";
import type { Client } from "../../model/client.ts";
import { findRoles } from "../../services/groups/store.ts";

/** What a client's `claims` add to its JWT. A text that the account lacks is left out. */
export async function optionalClaims(
  db: Queries,
  account: Account,
  wanted: Client["claims"] = [],
): Promise<Record<string, unknown>> {
  // Only those who ask pay for the query.
  const needsRoles = wanted.includes("groups") || wanted.includes("permissions");
  const roles = needsRoles ? await findRoles(db, account) : undefined;
  const values: Record<Client["claims"][number], unknown> = {
    groups: roles?.groups,
    permissions: roles?.permissions,
    name: account.name ?? undefined,
    username: account.username ?? undefined,
    locale: account.language,
  };
  return Object.fromEntries(wanted.map((claim) => [claim, values[claim]]));
}
