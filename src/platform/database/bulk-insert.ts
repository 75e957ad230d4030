// A statement with thousands of placeholders is slow to build and parse. So PostgreSQL gets the rows
// as one JSON value, and SQLite, which is no round trip away, runs one statement for each.
// All rows have the same keys, and text, numbers or null as their values.
import type { Database as SqliteConnection } from "better-sqlite3";
import type { Transaction } from "./database.ts";
import { isPostgres } from "./dialects.ts";
import { withConnection } from "./driver.ts";
import { prepare } from "./prepared.ts";

const IF_MISSING = "on conflict do nothing";

export async function bulkInsert(
  trx: Transaction,
  table: string,
  rows: object[],
  ending = "",
): Promise<void> {
  if (rows.length > 0) {
    await (isPostgres(trx) ? insertAsJson : insertEach)(trx, table, rows, ending);
  }
}

/** Leaves out the rows that a unique index has already. */
export function insertMissing(trx: Transaction, table: string, rows: object[]): Promise<void> {
  return bulkInsert(trx, table, rows, IF_MISSING);
}

/** As `insertMissing`, for a table that numbers its rows. Tells the `id` of each that went in. */
export async function insertNumbered(
  trx: Transaction,
  table: string,
  rows: { uuid: string }[],
): Promise<{ id: number; uuid: string }[]> {
  if (rows.length === 0) {
    return [];
  }
  if (isPostgres(trx)) {
    return insertAsJson(trx, table, rows, `${IF_MISSING} returning id, uuid`);
  }
  // With `returning`, SQLite would copy each page that a row touches to a temporary file first.
  const ids = await insertEach(trx, table, rows, IF_MISSING);
  return rows.flatMap(({ uuid }, index) => {
    const id = ids[index];
    return id === undefined ? [] : { id, uuid };
  });
}

function insertAsJson<Returned>(
  trx: Transaction,
  table: string,
  rows: object[],
  ending: string,
): Promise<Returned[]> {
  const names = quoted(Object.keys(rows[0] ?? {}));
  const select = `select ${names} from json_populate_recordset(null::${table}, ?)`;
  const insert = prepare<Returned>("", `insert into ${table} (${names}) ${select} ${ending}`);
  const json = JSON.stringify(rows);
  // A replacer is several times slower, and only a text with this escape can need one.
  return insert(
    trx,
    json.includes("\\ud") ? JSON.stringify(rows, (_, one) => wellFormed(one)) : json,
  );
}

/** Returns the rowid of each, or undefined for one that was left out. */
function insertEach(
  trx: Transaction,
  table: string,
  rows: object[],
  ending: string,
): Promise<(number | undefined)[]> {
  const columns = Object.keys(rows[0] ?? {});
  const sql = `insert into ${table} (${quoted(columns)}) values (${columns.map(() => "?")}) ${ending}`;
  return withConnection(trx, async (connection: SqliteConnection) => {
    const insert = connection.prepare(sql);
    return (rows as Record<string, unknown>[]).map((row) => {
      const { changes, lastInsertRowid } = insert.run(
        ...columns.map((key) => wellFormed(row[key])),
      );
      return changes > 0 ? Number(lastInsertRowid) : undefined;
    });
  });
}

function quoted(columns: string[]): string {
  return columns.map((column) => `"${column}"`).join();
}

/** Half a surrogate pair is no text that either database can hold. */
function wellFormed(value: unknown): unknown {
  return typeof value === "string" ? value.toWellFormed() : value;
}
