import * as z from "zod";
import { toIsoTime } from "../../../platform/clock.ts";
import { foyerCommand } from "../../../platform/command-spelling.ts";
import type { AccountExport, Authenticator, Core, PossibleSignIn } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { exportedText, exportedTime, fromIsoTime, orNull } from "../../model/export-fields.ts";
import { type MergePart, mergeNote } from "../../model/merge.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { FOREIGN } from "../../services/hashing/foreign-prefix.ts";
import { isOwnHash } from "../../services/hashing/hasher.ts";
import { addressAtOldLogin } from "./old-login-mark.ts";

/** `portableAccountSchema` reads a foreign one to its end, so that no server loads the schemes. */
function isStoredHash(hash: string): boolean {
  return isOwnHash(hash) || hash.startsWith(FOREIGN);
}

function isOldLoginMark(hash: string): boolean {
  return parseEmailAddress(addressAtOldLogin(hash) ?? "") !== undefined;
}

const schema = z.object({
  passwordHash: orNull(exportedText.refine((hash) => isStoredHash(hash) || isOldLoginMark(hash))),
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

function hindranceOf({ settings }: Core, { passwordHash }: Account): PossibleSignIn["hindrance"] {
  const address = addressAtOldLogin(passwordHash);
  if (address === undefined) {
    return undefined;
  }
  const fact = `The password is still at the old server, under ${address}`;
  return settings.oldLoginURL === undefined
    ? {
        reason: "old_login_unavailable",
        message: `${fact}, but FOYER_OLD_LOGIN_URL is not set`,
        remedy: "Set that variable, or send them a reset link.",
      }
    : {
        reason: "password_at_old_login",
        message: `${fact}, so that server has to accept it once`,
        remedy: `If it does not, run ${foyerCommand("doctor", { isPublic: true })}, or send them a reset link.`,
        isPassable: true,
      };
}

export const passwordAuthenticator: Authenticator = {
  tables: [],
  usableIds: (_core, account) => (hasUsablePassword(account) ? ["password"] : []),
  describe({ passwordHash }): object {
    const address = addressAtOldLogin(passwordHash);
    return address === undefined ? {} : { passwordAtOldLogin: address };
  },
  signIns: (core, account) =>
    hasUsablePassword(account)
      ? [{ methods: ["password"], isGuessable: true, hindrance: hindranceOf(core, account) }]
      : [],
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
      const text = "The password, as the remaining account has its own";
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
