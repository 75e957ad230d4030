import * as z from "zod";
import { toIsoTime } from "../../../platform/clock.ts";
import type { AccountExport, Authenticator } from "../../core.ts";
import { isRecoveryLocked } from "../../model/account.ts";
import {
  exportedCount,
  exportedText,
  exportedTime,
  fromIsoTime,
  orNull,
} from "../../model/export-fields.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { setInviteRecovers } from "../../services/invites/store.ts";

const schema = z.object({
  recoveryKeyHash: orNull(exportedText),
  recoveryKeySet: orNull(exportedTime),
  recoveryMisses: exportedCount.max(1000).default(0),
});

const recoveryExport: AccountExport<z.output<typeof schema>> = {
  schema,
  read: async () => (account) => ({
    recoveryKeyHash: account.recoveryKeyHash,
    recoveryKeySet: toIsoTime(account.recoveryKeySetAt),
    recoveryMisses: account.recoveryMisses,
  }),
  columns: (part) => ({
    recovery_key_hash: part.recoveryKeyHash,
    recovery_key_set_at: fromIsoTime(part.recoveryKeySet),
    recovery_misses: part.recoveryMisses,
  }),
};

/** The recovery key, and the registration code that recovers the account it was used for. */
export const recoveryAuthenticator: Authenticator = {
  tables: [],
  describe: (account) => ({
    hasRecoveryKey: account.recoveryKeyHash !== null,
    recoveryLocked: isRecoveryLocked(account),
  }),
  async remove(trx, account, addedSince, now): Promise<void> {
    // The code is as old as the account.
    if (addedSince === 0) {
      await setInviteRecovers(trx, account.id, null);
    }
    if ((account.recoveryKeySetAt ?? 0) >= addedSince) {
      await updateAccount(trx, account, { recoveryKeyHash: null }, now);
    }
  },
  export: recoveryExport,
};
