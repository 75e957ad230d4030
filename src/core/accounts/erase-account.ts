import type { Transaction } from "../../platform/database/database.ts";
import type { Account } from "./account.ts";
import { removeWaysIn } from "./remove-ways-in.ts";
import {
  type AccountChanges,
  adjustAccountCount,
  deleteAccountData,
  updateAccount,
} from "./store.ts";

const ERASED: AccountChanges = {
  state: "deleted",
  email: null,
  emailProof: "none",
  username: null,
  name: null,
  permissions: [],
};

/** Frees its identifiers. Only the IDs stay, so that they never come to mean someone else. */
export async function eraseAccount(
  trx: Transaction,
  account: Account,
  now: number,
): Promise<Account> {
  await removeWaysIn(trx, account, now);
  await deleteAccountData(trx, account.id);
  await adjustAccountCount(trx, account.id, -1);
  return updateAccount(trx, account, ERASED, now);
}
