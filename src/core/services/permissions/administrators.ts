import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { holdLock } from "../../../platform/database/dialects.ts";
import { type Account, isUsable } from "../../model/account.ts";
import { ADMIN_PERMISSION } from "../../model/permissions.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { findAccountsWithPermission } from "../accounts/list-store.ts";
import { holdsAdminPermission } from "./permissions.ts";

export type LastAdministrator = Refused<"last_administrator">;

export function administers(account: Account): boolean {
  return isUsable(account) && holdsAdminPermission(account);
}

export async function findAdministrators(db: Queries): Promise<Account[]> {
  return (await findAccountsWithPermission(db, ADMIN_PERMISSION)).filter(isUsable);
}

/** Two who remove each other at once would otherwise both see the other one left. */
export async function lockAdministrators(trx: Transaction): Promise<Account[]> {
  await holdLock(trx, "administrators");
  return findAdministrators(trx);
}

/** Call with the account locked. Refuses an edit that would leave no administrator. */
export async function keepAnAdministrator(
  trx: Transaction,
  account: Account,
  { state = account.state, permissions = account.permissions }: Partial<Account>,
): Promise<LastAdministrator | undefined> {
  if (!administers(account) || administers({ ...account, state, permissions })) {
    return undefined;
  }
  const hasOther = (await lockAdministrators(trx)).some(({ id }) => id !== account.id);
  return hasOther ? undefined : refuse("last_administrator");
}
