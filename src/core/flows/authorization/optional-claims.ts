import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type Client, OPTIONAL_CLAIMS } from "../../model/client.ts";
import { attributeClaims } from "../../services/attributes/values.ts";
import { findRoles } from "../../services/groups/member-store.ts";

/** What a client's `claims` add to its JWT. A text that the account lacks is left out. */
export async function optionalClaims(
  core: Core,
  db: Queries,
  account: Account,
  wanted: Client["claims"] = [],
): Promise<Record<string, unknown>> {
  // Only those who ask pay for the query.
  const needsRoles = wanted.includes("groups") || wanted.includes("permissions");
  const roles = needsRoles ? await findRoles(db, account) : undefined;
  const values: Record<(typeof OPTIONAL_CLAIMS)[number], unknown> = {
    groups: roles?.groups,
    permissions: roles?.permissions,
    name: account.name ?? undefined,
    username: account.username ?? undefined,
    locale: account.language,
  };
  const own = OPTIONAL_CLAIMS.filter((claim) => wanted.includes(claim));
  return {
    ...(await attributeClaims(core, db, account, { claims: wanted })),
    ...Object.fromEntries(own.map((claim) => [claim, values[claim]])),
  };
}
