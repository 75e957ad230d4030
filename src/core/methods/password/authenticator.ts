import * as z from "zod";
import { toIsoTime } from "../../../platform/clock.ts";
import type { AccountExport, Authenticator } from "../../core.ts";
import { exportedText, exportedTime, fromIsoTime, orNull } from "../../model/export-fields.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { FOREIGN, readForeignHash } from "../../services/hashing/foreign-hash.ts";

const OWN_HASH =
  /^\$argon2id\$v=19\$m=(\d{1,7}),t=(\d{1,2}),p=1\$[A-Za-z\d+/]{11,}\$[A-Za-z\d+/]{43}$/;

function isStoredHash(hash: string): boolean {
  const [, memory, passes] = OWN_HASH.exec(hash)?.map(Number) ?? [];
  // The most that Foyer's own settings allow.
  const isOwn = memory !== undefined && memory <= 1_048_576 && Number(passes) <= 32;
  return isOwn || (hash.startsWith(FOREIGN) && readForeignHash(hash.slice(FOREIGN.length)).ok);
}

const schema = z.object({
  passwordHash: orNull(exportedText.refine(isStoredHash)),
  passwordSet: orNull(exportedTime),
});

export type PortablePassword = z.output<typeof schema>;

const passwordExport: AccountExport<PortablePassword> = {
  schema,
  read: async () => (account) => ({
    passwordHash: account.passwordHash,
    passwordSet: toIsoTime(account.passwordSetAt),
  }),
  columns: ({ passwordHash, passwordSet }) => ({
    password_hash: passwordHash,
    password_set_at: fromIsoTime(passwordSet),
  }),
};

export const passwordAuthenticator: Authenticator = {
  tables: [],
  // A password is of no use without a name to type beside it.
  usableIds: (_core, { passwordHash, email, username }) =>
    passwordHash !== null && (email !== null || username !== null) ? ["password"] : [],
  async remove(trx, account, addedSince, now): Promise<void> {
    if ((account.passwordSetAt ?? 0) >= addedSince) {
      await updateAccount(trx, account, { passwordHash: null }, now);
    }
  },
  export: passwordExport,
};
