import { slicesOf } from "../../../platform/in-turns.ts";
import type { Core } from "../../core.ts";
import { addressAtOldLogin } from "../../methods/password/old-login-mark.ts";
import type { AccountEntry, PasswordKind } from "./import-row.ts";

export function passwordKindOf({ account, clearPassword }: AccountEntry): PasswordKind {
  if (clearPassword !== undefined) {
    return "clear";
  }
  if (account.passwordHash === null) {
    return "none";
  }
  return addressAtOldLogin(account.passwordHash) ? "old login" : "hash";
}

/** Gives each row that has its password in clear a hash. Call outside a transaction, as it takes long. */
export async function hashClearPasswords(core: Core, rows: AccountEntry[]): Promise<void> {
  const clear = rows.filter(({ clearPassword }) => clearPassword !== undefined);
  for (const some of slicesOf(clear, core.settings.argon2.threads)) {
    await Promise.all(
      some.map(async ({ account, clearPassword = "" }) => {
        account.passwordHash = await core.hasher.hash(clearPassword);
      }),
    );
  }
}
