import type { Transaction } from "../../platform/database/database.ts";
import type { Account } from "../accounts/account.ts";
import { updateAccount } from "../accounts/store.ts";
import { ALL_BUT_UNDO, endTokens } from "../tokens/store.ts";

/** Call with the account locked. Ends every token of the account but the one to keep. */
export async function setPassword(
  trx: Transaction,
  account: Account,
  passwordHash: string,
  now: number,
  keptTokenId?: string,
): Promise<Account> {
  const except = keptTokenId ? [keptTokenId] : [];
  await endTokens(trx, { accountId: account.id, purposes: ALL_BUT_UNDO, except }, now);
  return updateAccount(trx, account, { passwordHash, passwordSetAt: now }, now);
}
