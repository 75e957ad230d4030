import type { Transaction } from "../../platform/database/database.ts";
import type { Account } from "../accounts/account.ts";
import { updateAccount } from "../accounts/store.ts";
import type { Core } from "../core.ts";
import type { Success } from "../outcome.ts";
import { ALL_BUT_UNDO, endTokens } from "../tokens/store.ts";
import { checkNewPassword, type PasswordRefusal } from "./policy.ts";

export async function hashNewPassword(
  core: Core,
  password: string,
): Promise<Success<{ passwordHash: string }> | PasswordRefusal> {
  const refusal = await checkNewPassword(core.settings.passwordPolicy, password);
  return refusal ?? { ok: true, passwordHash: await core.hasher.hash(password) };
}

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
