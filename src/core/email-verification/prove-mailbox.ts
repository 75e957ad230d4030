import type { Transaction } from "../../platform/database/database.ts";
import { type Account, unlessBlocked } from "../accounts/account.ts";
import { updateAccount } from "../accounts/store.ts";
import { deleteIdentities } from "../social/store.ts";
import { endTokens } from "../tokens/store.ts";

export async function markMailboxProved(
  trx: Transaction,
  account: Account,
  now: number,
): Promise<Account> {
  await endTokens(trx, { accountId: account.id, purposes: ["verify-email"] }, now);
  const state = unlessBlocked(account, "active");
  return updateAccount(trx, account, { emailProof: "mailbox", state }, now);
}

/**
 * For someone who has proved the mailbox and nothing else. An inactive account may be a
 * stranger's, made with this address, so it loses every way in that it had.
 */
export async function handToMailboxOwner(
  trx: Transaction,
  account: Account,
  now: number,
): Promise<Account> {
  if (account.state === "inactive") {
    await endTokens(trx, { accountId: account.id }, now);
    await deleteIdentities(trx, account.id);
    await updateAccount(trx, account, { passwordHash: null, name: null }, now);
  }
  return markMailboxProved(trx, account, now);
}
