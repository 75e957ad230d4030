import { DAY } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { SealPurpose } from "../../../platform/secrets.ts";
import type { Table } from "../../core.ts";
import { olderThan } from "../retention.ts";

export interface AttemptRow {
  hash: string;
  /** The name of a step, or of what else the attempt waits for. */
  waitsFor: string;
  /** Null while nobody knows whose it is, or if there is no account yet. */
  accountId: number | null;
  /** Of a secret in a cookie, if only one browser may resume it. */
  browserHash: string | null;
  sealedAttempt: string;
  expiresAt: number;
  usedAt: number | null;
}

/** A stored value, like every purpose of the vault. */
export const ATTEMPT_SEAL: SealPurpose = "social-step";

export async function insertAttempt(db: Queries, row: Omit<AttemptRow, "usedAt">): Promise<void> {
  await db("sign_in_attempts").insert({
    hash: row.hash,
    waits_for: row.waitsFor,
    account_id: row.accountId,
    browser_hash: row.browserHash,
    sealed_attempt: row.sealedAttempt,
    expires_at: row.expiresAt,
  });
}

export function findAttempt(db: Queries, hash: string): Promise<AttemptRow | undefined> {
  return db("sign_in_attempts").where({ hash }).first({
    hash: "hash",
    waitsFor: "waits_for",
    accountId: "account_id",
    browserHash: "browser_hash",
    sealedAttempt: "sealed_attempt",
    expiresAt: "expires_at",
    usedAt: "used_at",
  });
}

/** False if it was used already. */
export async function markAttemptUsed(db: Queries, hash: string, now: number): Promise<boolean> {
  return (await db("sign_in_attempts").where({ hash, used_at: null }).update({ used_at: now })) > 0;
}

/** Holds off other answers to it until the transaction ends. Returns how many were wrong. */
export async function lockAttempt(trx: Transaction, hash: string): Promise<number> {
  const row = await trx("sign_in_attempts").where({ hash }).forUpdate().first("misses");
  return row?.misses ?? 0;
}

export async function saveMisses(trx: Transaction, hash: string, misses: number): Promise<void> {
  await trx("sign_in_attempts").where({ hash }).update({ misses });
}

export async function hasPausedAttempt(
  db: Queries,
  accountId: number,
  now: number,
): Promise<boolean> {
  const live = db("sign_in_attempts")
    .where({ account_id: accountId, used_at: null })
    .where("expires_at", ">", now);
  return (await live.first("hash")) !== undefined;
}

export async function endPausedAttempts(
  trx: Transaction,
  accountId: number,
  now: number,
  waitsFor?: string,
): Promise<void> {
  await trx("sign_in_attempts")
    .where({ account_id: accountId, used_at: null, ...(waitsFor && { waits_for: waitsFor }) })
    .update({ used_at: now });
}

export const signInAttemptsTable: Table = {
  name: "sign_in_attempts",
  primaryKey: ["hash"],
  clone: "empty",
  erase: "delete",
  merge: "erase",
  // An expired attempt still tells which app to lead the visitor back to.
  retention: [olderThan("expires_at", DAY)],
  sealed: { purpose: ATTEMPT_SEAL, columns: ["sealed_attempt"] },
};
