import { randomInt } from "node:crypto";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { findTotpSecrets, saveBackupCodes } from "./store.ts";

// Digits only, so that they fit wherever a code from the app does. That is too few bits for a
// hash alone to keep, so the hashes are sealed as well.

const CODES_AT_ONCE = 10;

/** Call with the account locked. The earlier ones stop working. */
export async function makeBackupCodes(
  core: Core,
  trx: Transaction,
  account: Account,
): Promise<string[]> {
  const fourDigits = (): string => String(randomInt(10_000)).padStart(4, "0");
  const newCode = (): string => [fourDigits(), fourDigits(), fourDigits()].join(" ");
  const codes = Array.from({ length: CODES_AT_ONCE }, newCode);
  await saveBackupCodes(trx, account.id, await seal(core, codes.map(hashCode)), core.clock.now());
  return codes;
}

/** Call with the account locked. True once for each code. */
export async function spendBackupCode(
  core: Core,
  trx: Transaction,
  account: Account,
  typed: string,
): Promise<boolean> {
  const hashes = await unusedHashes(core, trx, account);
  const left = hashes.filter((hash) => hash !== hashCode(typed));
  if (left.length < hashes.length) {
    await saveBackupCodes(trx, account.id, await seal(core, left));
  }
  return left.length < hashes.length;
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

function hashCode(code: string): string {
  return hashSecret(code.replace(/[\s-]/g, ""));
}
