// What differs between SQLite and PostgreSQL is in this folder. These are the parts that stores use.
import type { Database, Queries, Transaction } from "./database.ts";

export function isPostgres(db: Queries): boolean {
  return db.client.dialect === "postgresql";
}

/** Runs `work` in a transaction, on one node at a time. */
export function exclusively<Result>(
  db: Database,
  lockName: string,
  work: (trx: Transaction) => Promise<Result>,
): Promise<Result> {
  return db.transaction(async (trx) => {
    await holdLock(trx, lockName);
    return work(trx);
  });
}

/** A lock on what has no row to lock, until the transaction ends. */
export async function holdLock(trx: Transaction, lockName: string): Promise<void> {
  // On SQLite every transaction already excludes all others.
  if (isPostgres(trx)) {
    await trx.raw("select pg_advisory_xact_lock(hashtext(current_schema() || ?))", [lockName]);
  }
}

/** As if each of its rows were locked, until the transaction ends. Plain reads go on. */
export async function lockTable(trx: Transaction, table: string): Promise<void> {
  if (isPostgres(trx)) {
    await trx.raw("lock table ?? in exclusive mode", [table]);
  }
}

/** Call before inserting rows with IDs of their own, so that no later row is given one of them. */
export async function reserveIds(trx: Transaction, table: string, upTo: number): Promise<void> {
  // SQLite goes on from the highest by itself.
  if (isPostgres(trx) && upTo > 0) {
    const sequence = "pg_get_serial_sequence(:table, 'id')";
    const isBehind = `coalesce(pg_sequence_last_value(${sequence}::regclass), 0) < :upTo`;
    await trx.raw(`select setval(${sequence}, :upTo) where ${isBehind}`, { table, upTo });
  }
}
