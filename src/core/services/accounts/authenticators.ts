import type { Transaction } from "../../../platform/database/database.ts";
import { deletePasskeys } from "../../methods/passkeys/store.ts";
import { deleteIdentities } from "../../methods/upstream/store.ts";
import type { Account } from "../../model/account.ts";
import { deleteBackupCodes, deleteTotp } from "../../steps/mfa/store.ts";
import { setInviteRecovers } from "../invites/store.ts";
import { type AccountChanges, updateAccount } from "./store.ts";

export interface Removal {
  /** By default all, however old. */
  addedSince?: number;
  keepsSecondFactor?: boolean;
}

/** Call with the account locked. Removes its password, identities, passkeys, recovery secrets and TOTP. */
export async function removeAuthenticators(
  trx: Transaction,
  account: Account,
  now: number,
  { addedSince = 0, keepsSecondFactor }: Removal = {},
): Promise<Account> {
  const isAffected = (addedAt: number | null): boolean => (addedAt ?? 0) >= addedSince;

  await deleteIdentities(trx, account.id, addedSince);
  await deletePasskeys(trx, account.id, addedSince);
  if (!keepsSecondFactor) {
    await (isAffected(account.totpAddedAt)
      ? deleteTotp(trx, account.id)
      : deleteBackupCodes(trx, account.id, addedSince));
  }
  if (addedSince === 0) {
    await setInviteRecovers(trx, account.id, null);
  }
  const changes: AccountChanges = {
    ...(isAffected(account.passwordSetAt) && { passwordHash: null }),
    ...(isAffected(account.recoveryKeySetAt) && { recoveryKeyHash: null }),
  };
  return updateAccount(trx, account, changes, now);
}
