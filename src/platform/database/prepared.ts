import type { Database as SqliteConnection, Statement as SqliteStatement } from "better-sqlite3";
import type { Client as PostgresConnection } from "pg";
import type { Queries } from "./database.ts";
import { isPostgres, toFault } from "./dialects.ts";

// For the statements of a sign-in and a token check, and those that take long lists. Building and
// planning one each time costs more than running it.

type Value = string | number | null | undefined | string[] | number[];

export type Prepared<Row> = (db: Queries, ...values: Value[]) => Promise<Row[]>;

/**
 * Takes `?` for a value and `in (?)` for a list, on both databases. Name the columns:
 * PostgreSQL refuses a prepared `*` once a migration has added one. With an empty `name`,
 * PostgreSQL does not keep the statement.
 */
export function prepare<Row = never>(name: string, sql: string): Prepared<Row> {
  let position = 0;
  const text = sql.replaceAll("in (?)", "= any(?)").replaceAll("?", () => `$${++position}`);
  const sqliteSql = sql.replaceAll("in (?)", "in (select value from json_each(?))");
  const compiled = new WeakMap<SqliteConnection, SqliteStatement>();

  function runOnSqlite(connection: SqliteConnection, values: Value[]): Row[] {
    const statement = compiled.get(connection) ?? connection.prepare(sqliteSql);
    compiled.set(connection, statement);
    const bound = values.map((value) =>
      Array.isArray(value) ? JSON.stringify(value) : (value ?? null),
    );
    if (statement.reader) {
      return statement.all(bound) as Row[];
    }
    statement.run(bound);
    return [];
  }

  return async (db, ...values) => {
    const connection = await db.client.acquireConnection();
    try {
      return isPostgres(db)
        ? ((await (connection as PostgresConnection).query({ name, text, values })).rows as Row[])
        : runOnSqlite(connection, values);
    } catch (error) {
      throw toFault(connection, error);
    } finally {
      await db.client.releaseConnection(connection);
    }
  };
}
