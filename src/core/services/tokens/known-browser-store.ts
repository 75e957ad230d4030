import { DAY } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Table } from "../../core.ts";
import { olderThan } from "../../services/retention.ts";
/** When the browser last signed in to the account, if it is known there. */
export async function findBrowserUse(
  db: Queries,
  accountId: number,
  hash: string,
): Promise<number | undefined> {
  const known = db("known_browsers").where({ account_id: accountId, hash });
  return (await known.first("used_at"))?.used_at;
}

/** The one that was used last comes first. */
export function findBrowserHashes(db: Queries, accountId: number): Promise<string[]> {
  return db("known_browsers")
    .where({ account_id: accountId })
    .orderBy("used_at", "desc")
    .pluck("hash");
}

export async function saveBrowserUse(
  trx: Transaction,
  accountId: number,
  hash: string,
  now: number,
): Promise<void> {
  await trx("known_browsers")
    .insert({ account_id: accountId, hash, created_at: now, used_at: now })
    .onConflict(["account_id", "hash"])
    .merge(["used_at"]);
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
