import * as z from "zod";
import { toIsoTime } from "../../../platform/clock.ts";
import type { AccountExport, Authenticator } from "../../core.ts";
import { type Account, isRecoveryLocked } from "../../model/account.ts";
import {
  exportedCount,
  exportedText,
  exportedTime,
  fromIsoTime,
  orNull,
} from "../../model/export-fields.ts";
import { type MergePart, mergeNote } from "../../model/merge.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { setInviteRecovers } from "../../services/invites/store.ts";
import { openRecoveryKeyHash } from "./recovery-key.ts";
import { saveSealedKeyHash } from "./store.ts";

const schema = z.object({
  recoveryKeyHash: orNull(exportedText),
  recoveryKeySet: orNull(exportedTime),
  recoveryMisses: exportedCount.max(1000).default(0),
});

type PortableRecovery = z.output<typeof schema>;

const recoveryExport: AccountExport<PortableRecovery> = {
  schema,
  // Unsealed, so that the file opens under any FOYER_SECRET.
  async read(core, accounts): Promise<(account: Account) => PortableRecovery> {
    const hashes = new Map<number, string | null>();
    for (const account of accounts) {
      hashes.set(account.id, await openRecoveryKeyHash(core, account));
    }
    return (account) => ({
      recoveryKeyHash: hashes.get(account.id) ?? null,
      recoveryKeySet: toIsoTime(account.recoveryKeySetAt),
      recoveryMisses: account.recoveryMisses,
    });
  },
  async write({ vault }, trx, accounts): Promise<void> {
    for (const { id, recoveryKeyHash: hash } of accounts) {
      if (hash) {
        await saveSealedKeyHash(trx, id, await vault.seal("recovery-key", hash));
      }
    }
  },
  columns: (part) => ({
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
  async merge({ clock }, _db, { from, into }): Promise<MergePart> {
    const { recoveryKeyHash } = from;
    if (recoveryKeyHash === null) {
      return { notes: [] };
    }
    if (into.recoveryKeyHash !== null) {
      const text = "The recovery key, as the remaining account has its own";
      return { notes: [mergeNote("dropped", "recovery-key", text)] };
    }
    const now = clock.now();
    // A key that guesses have locked stays locked.
    const recoveryMisses = Math.max(from.recoveryMisses, into.recoveryMisses);
    const changes = { recoveryKeyHash, recoveryMisses, recoveryKeySetAt: now };
    return {
      notes: [mergeNote("moves", "recovery-key", "The recovery key")],
      apply: (trx) => updateAccount(trx, into, changes, now),
    };
  },
  export: recoveryExport,
};
