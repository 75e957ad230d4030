import type { Transaction } from "../../../platform/database/database.ts";
import type { Account } from "../../model/account.ts";
import { lockAccount } from "./store.ts";

/**
 * Locks the account that has a passkey or an identity. While this waits for the lock, a reset may
 * remove that, and a merge may move it to another account.
 */
export async function lockOwner(
  trx: Transaction,
  findOwnerId: () => Promise<number | undefined>,
): Promise<Account | undefined> {
  let ownerId = await findOwnerId();
  while (ownerId !== undefined) {
    const account = await lockAccount(trx, ownerId);
    ownerId = await findOwnerId();
    if (!account || account.id === ownerId) {
      return account;
    }
  }
  return undefined;
}
