import type { Transaction } from "../../platform/database/database.ts";
import { type Account, unlessBlocked } from "../accounts/account.ts";
import { removeWaysIn } from "../accounts/remove-ways-in.ts";
import { updateAccount } from "../accounts/store.ts";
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
 * For someone who has proved the mailbox and nothing else. An unverified account may be a
 * stranger's, made with this address, so it loses every way in that it had. Only an inactive one
 * loses its second factor: with verification off, every account's would fall to its mailbox.
 */
export async function handToMailboxOwner(
  trx: Transaction,
  account: Account,
  now: number,
): Promise<Account> {
  if (account.emailProof === "none") {
    await endTokens(trx, { accountId: account.id }, now);
    await removeWaysIn(trx, account, now, { keepsSecondFactor: account.state !== "inactive" });
  }
  return markMailboxProved(trx, account, now);
}
