import type { Transaction } from "./database.ts";
import { isPostgres } from "./dialects.ts";
import { prepare } from "./prepared.ts";

/**
 * Inserts any number of rows that have the same keys. They travel as one JSON value, because a
 * statement with thousands of placeholders is slow to build and parse.
 * `ending` is SQL, like `on conflict do nothing returning id`.
 */
export async function bulkInsert<Returned = never>(
  trx: Transaction,
  table: string,
  rows: object[],
  ending = "",
): Promise<Returned[]> {
  if (!rows[0]) {
    return [];
  }
  const columns = Object.keys(rows[0]);
  const names = columns.map((column) => `"${column}"`);
  // Without a `where`, SQLite would take `on conflict` for a join.
  const select = isPostgres(trx)
    ? `select ${names} from json_populate_recordset(null::${table}, ?)`
    : `select ${columns.map((column) => `value ->> '${column}'`)} from json_each(?) where true`;

  const insert = prepare<Returned>("", `insert into ${table} (${names}) ${select} ${ending}`);
  return insert(trx, JSON.stringify(rows, wellFormed));
}

/** PostgreSQL refuses JSON with half a surrogate pair. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.toWellFormed() : value;
}

/** Leaves out the rows that a unique index has already. */
export async function insertMissing(
  trx: Transaction,
  table: string,
  rows: object[],
): Promise<void> {
  await bulkInsert(trx, table, rows, "on conflict do nothing");
}
