import * as z from "zod";
import { toIsoTime } from "../../../platform/clock.ts";
import type { AccountExport, Authenticator } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { exportedText, exportedTime, fromIsoTime, orNull } from "../../model/export-fields.ts";
import { type MergePart, mergeNote } from "../../model/merge.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { FOREIGN } from "../../services/hashing/foreign-prefix.ts";
import { isOwnHash } from "../../services/hashing/hasher.ts";

/** `portableAccountSchema` reads a foreign one to its end, so that no server loads the schemes. */
function isStoredHash(hash: string): boolean {
  return isOwnHash(hash) || hash.startsWith(FOREIGN);
}

const schema = z.object({
  passwordHash: orNull(exportedText.refine(isStoredHash)),
  passwordSet: orNull(exportedTime),
  passwordGenerated: z.boolean().optional(),
});

export type PortablePassword = z.output<typeof schema>;

const passwordExport: AccountExport<PortablePassword> = {
  schema,
  read: async () => (account) => ({
    passwordHash: account.passwordHash,
    passwordSet: toIsoTime(account.passwordSetAt),
    ...(account.passwordIsGenerated && { passwordGenerated: true }),
  }),
  columns: ({ passwordHash, passwordSet, passwordGenerated }) => ({
    password_hash: passwordHash,
    password_set_at: fromIsoTime(passwordSet),
    password_is_generated: passwordGenerated ? 1 : null,
  }),
};

/** A password is of no use without a name to type beside it. */
function hasUsablePassword({ passwordHash, email, username }: Account): boolean {
  return passwordHash !== null && (email !== null || username !== null);
}

export const passwordAuthenticator: Authenticator = {
  tables: [],
  usableIds: (_core, account) => (hasUsablePassword(account) ? ["password"] : []),
  signIns: (_core, account) =>
    hasUsablePassword(account) ? [{ methods: ["password"], isGuessable: true }] : [],
  async remove(trx, account, addedSince, now): Promise<void> {
    if ((account.passwordSetAt ?? 0) >= addedSince) {
      await updateAccount(trx, account, { passwordHash: null }, now);
    }
  },
  async merge({ clock }, _db, { from, into }): Promise<MergePart> {
    const { passwordHash, passwordIsGenerated } = from;
    if (passwordHash === null) {
      return { notes: [] };
    }
    if (into.passwordHash !== null) {
      const text = "The password, as the account that stays has its own";
      return { notes: [mergeNote("dropped", "password", text)] };
    }
    const now = clock.now();
    const changes = { passwordHash, passwordIsGenerated, passwordSetAt: now };
    return {
      notes: [mergeNote("moves", "password", "The password")],
      apply: (trx) => updateAccount(trx, into, changes, now),
    };
  },
  export: passwordExport,
};
