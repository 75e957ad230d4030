import { DAY, HOUR } from "../../../platform/clock.ts";
import type { Queries, Reader } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { type Handles, readerFor } from "../../../platform/database/reader.ts";
import type { Table } from "../../core.ts";
import { olderThan } from "../retention.ts";

/** One account, as tried from one source address. */
export interface ThrottleKey {
  accountId: number;
  source: string;
}

export interface SourceHistory {
  failures: number;
  failedAt: number | null;
  signedInAt: number | null;
}

/** With the time of the failure from an unknown source that has a given number of later ones. */
export type ThrottleState = SourceHistory & { unknownSourceFailedAt: number | null };

const selectState = prepare<ThrottleState>(
  "throttle-state",
  `select coalesce(failures, 0) as failures, failed_at as "failedAt", signed_in_at as "signedInAt",
     (select failed_at from stranger_failures where account_id = ?
      order by failed_at desc limit 1 offset ?) as "unknownSourceFailedAt"
   from (select 1) as one left join sign_in_sources on account_id = ? and source = ?`,
);

const upsertHistory = prepare(
  "save-source",
  `insert into sign_in_sources (account_id, source, failures, failed_at, signed_in_at)
   values (?, ?, ?, ?, ?)
   on conflict (account_id, source) do update set failures = excluded.failures,
     failed_at = excluded.failed_at, signed_in_at = excluded.signed_in_at`,
);

export async function findThrottleState(
  db: Queries,
  { accountId, source }: ThrottleKey,
  laterFailures: number,
): Promise<ThrottleState> {
  const [state] = await selectState(db, accountId, laterFailures, accountId, source);
  return state as ThrottleState;
}

export async function saveSourceHistory(
  db: Queries,
  { accountId, source }: ThrottleKey,
  { failures, failedAt, signedInAt }: SourceHistory,
): Promise<void> {
  await upsertHistory(db, accountId, source, failures, failedAt, signedInAt);
}

export async function saveLastFailure(db: Queries, accountId: number, now: number): Promise<void> {
  await db("accounts").where({ id: accountId }).update({ last_failed_at: now });
}

export async function insertUnknownSourceFailure(
  db: Queries,
  accountId: number,
  failedAt: number,
): Promise<void> {
  await db("stranger_failures").insert({ account_id: accountId, failed_at: failedAt });
}

export type KnownSource = SourceHistory & { source: string };

export function readerForSources(handles: Handles, accountId: number): Promise<Reader> {
  return readerFor(handles, (db) => db("sign_in_sources").where({ account_id: accountId }));
}

export function findKnownSources(db: Queries, accountId: number): Promise<KnownSource[]> {
  return db("sign_in_sources")
    .where({ account_id: accountId })
    .select("source", "failures", "failed_at as failedAt", "signed_in_at as signedInAt");
}

export async function deleteFailures(db: Queries, accountId: number): Promise<void> {
  await db("sign_in_sources").where({ account_id: accountId, signed_in_at: null }).delete();
  await db("sign_in_sources")
    .where({ account_id: accountId })
    .update({ failures: 0, failed_at: null });
  await db("stranger_failures").where({ account_id: accountId }).delete();
}

export const signInSourcesTable: Table = {
  name: "sign_in_sources",
  primaryKey: ["account_id", "source"],
  clone: "keep",
  scrub: "empty",
  erase: "delete",
  merge: "erase",
  retention: [
    (rows, now) =>
      rows
        .where("signed_in_at", "<", now - 365 * DAY)
        .whereRaw("coalesce(failed_at, signed_in_at) < ?", [now - DAY]),
    (rows, now) => rows.whereNull("signed_in_at").where("failed_at", "<", now - DAY),
  ],
};

export const unknownSourceFailuresTable: Table = {
  name: "stranger_failures",
  primaryKey: ["id"],
  clone: "empty",
  erase: "delete",
  merge: "erase",
  retention: [olderThan("failed_at", HOUR)],
};
