import { randomInt } from "node:crypto";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { MergePair } from "../../model/merge.ts";
import { withPlainDigits } from "../../model/unicode.ts";
import { isOwnHash } from "../../services/hashing/hasher.ts";
import { findTotpSecrets, saveBackupCodes } from "./store.ts";

// Digits only, so that they fit wherever a code from the app does. That is too few bits for a
// hash alone to keep, so the hashes are sealed as well. Under FOYER_STRICT they are hashed as
// passwords are.

const CODES_AT_ONCE = 10;

export interface NewBackupCodes {
  codes: string[];
  hashes: string[];
}

/** Each begins with its number, so that one slow hash is enough to check it. */
export async function newBackupCodes(core: Core): Promise<NewBackupCodes> {
  const digits = (count: number): string => String(randomInt(10 ** count)).padStart(count, "0");
  const codes = Array.from({ length: CODES_AT_ONCE }, (_, number) =>
    [number + digits(3), digits(4), digits(4)].join(" "),
  );
  const hashes = codes
    .map(digitsOf)
    .map(async (code) =>
      core.settings.isStrict ? code[0] + (await core.hasher.hash(code)) : hashSecret(code),
    );
  return { codes, hashes: await Promise.all(hashes) };
}

/** Call with the account locked. The earlier ones stop working. */
export async function replaceBackupCodes(
  core: Core,
  trx: Transaction,
  account: Account,
  { hashes }: NewBackupCodes,
): Promise<void> {
  await saveBackupCodes(trx, account.id, await seal(core, hashes), core.clock.now());
}

/** Call with both accounts locked. */
export async function joinBackupCodes(
  core: Core,
  trx: Transaction,
  { from, into }: MergePair,
): Promise<void> {
  const hashes = [await unusedHashes(core, trx, into), await unusedHashes(core, trx, from)].flat();
  await saveBackupCodes(trx, into.id, await seal(core, hashes), core.clock.now());
}

/** Call with the account locked. True once for each code. */
export async function spendBackupCode(
  core: Core,
  trx: Transaction,
  account: Account,
  typed: string,
): Promise<boolean> {
  const hashes = await unusedHashes(core, trx, account);
  const spent = await findHash(core, hashes, digitsOf(typed));
  if (spent) {
    const left = hashes.filter((hash) => hash !== spent);
    await saveBackupCodes(trx, account.id, await seal(core, left));
  }
  return spent !== undefined;
}

export async function countBackupCodes(core: Core, db: Queries, account: Account): Promise<number> {
  return (await unusedHashes(core, db, account)).length;
}

/** Changes whenever the codes do, and tells nothing of them. */
export async function backupCodesVersion(core: Core, account: Account): Promise<string> {
  return hashSecret((await findTotpSecrets(core.db, account.id))?.sealedBackupCodes ?? "");
}

async function unusedHashes(core: Core, db: Queries, account: Account): Promise<string[]> {
  const sealed = (await findTotpSecrets(db, account.id))?.sealedBackupCodes;
  return sealed ? JSON.parse(await core.vault.mustOpen("totp", sealed)) : [];
}

function seal(core: Core, hashes: string[]): Promise<string> {
  return core.vault.seal("totp", JSON.stringify(hashes));
}

async function findHash(core: Core, hashes: string[], code: string): Promise<string | undefined> {
  // After a merge, several codes have the same number.
  const slowOnes = hashes.filter((hash) => hash[0] === code[0] && isOwnHash(hash.slice(1)));
  for (const slow of /^\d{12}$/.test(code) ? slowOnes : []) {
    if (await core.hasher.verify(slow.slice(1), code)) {
      return slow;
    }
  }
  return hashes.find((hash) => hash === hashSecret(code));
}

function digitsOf(code: string): string {
  return withPlainDigits(code).replace(/[\s-]/g, "");
}
