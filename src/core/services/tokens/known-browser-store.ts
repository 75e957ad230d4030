import { DAY } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Table } from "../../core.ts";
import { olderThan } from "../retention.ts";

export interface KnownBrowser {
  hash: string;
  /** When it last signed in to the account. */
  usedAt: number;
}

const selectBrowsers = prepare<KnownBrowser>(
  "known-browsers",
  `select hash, used_at as "usedAt" from known_browsers where account_id = ? order by used_at desc`,
);

/** The one that was used last comes first. */
export function findBrowsers(db: Queries, accountId: number): Promise<KnownBrowser[]> {
  return selectBrowsers(db, accountId);
}

/** `rows` is SQL for an account's ID, a hash, and twice the time. */
export function upsertOfBrowsers(rows: string): string {
  return `insert into known_browsers (account_id, hash, created_at, used_at) ${rows}
    on conflict (account_id, hash) do update set used_at = excluded.used_at`;
}

const upsertBrowser = prepare("save-browser", upsertOfBrowsers("values (?, ?, ?, ?)"));

export async function saveBrowserUse(
  trx: Transaction,
  accountId: number,
  hash: string,
  now: number,
): Promise<void> {
  await upsertBrowser(trx, accountId, hash, now, now);
}

export async function deleteBrowsers(
  trx: Transaction,
  accountId: number,
  hashes: string[],
): Promise<void> {
  await trx("known_browsers").where({ account_id: accountId }).whereIn("hash", hashes).delete();
}

export async function deleteBrowsersSince(
  trx: Transaction,
  accountId: number,
  since: number,
): Promise<void> {
  await trx("known_browsers")
    .where({ account_id: accountId })
    .where("created_at", ">=", since)
    .delete();
}

export const knownBrowsersTable: Table = {
  name: "known_browsers",
  primaryKey: ["account_id", "hash"],
  // A copy is at another address, where no browser has its cookie.
  clone: "empty",
  erase: "delete",
  merge: "erase",
  // By then its cookie has expired.
  retention: [olderThan("used_at", 400 * DAY)],
};
