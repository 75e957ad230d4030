import type { Lookup } from "../../../platform/database/lookup.ts";
import type { Fields } from "../../../platform/database/sql.ts";
import type { ReadAheadPart } from "../../core.ts";

/** The client that asks and that of the token, from one of the two tables of clients. */
export function clientsPart<Row, Found>(
  table: string,
  fields: Fields,
  find: Lookup<[clientID: string], Found | undefined>,
  fromRow: (row: Row) => Found,
): ReadAheadPart<Row[]> {
  return {
    select: (sql) =>
      sql.list(
        { ...fields, id: `${table}.client_id` },
        `from ${table} where ${table}.client_id in (asked_client_id, tokens.client_id)`,
      ),
    prime(db, read, token, asked): void {
      for (const id of [asked.clientID, token?.clientID].filter((one) => typeof one === "string")) {
        find.prime(db, [id], () => {
          const row = (read() as (Row & { id: string })[]).find((one) => one.id === id);
          return row && fromRow(row);
        });
      }
    },
  };
}
