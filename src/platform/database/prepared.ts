import type { Database as SqliteConnection, Statement as SqliteStatement } from "better-sqlite3";
import type { Client as PostgresConnection } from "pg";
import type { Queries } from "./database.ts";
import { isPostgres } from "./dialects.ts";
import { withConnection } from "./driver.ts";
import { isPooled } from "./postgres.ts";
import { POSTGRES_SQL, SQLITE_SQL, type Sql } from "./sql.ts";

// For the statements of the paths that apps call, and those that take long lists. Building and
// planning one each time costs more than running it.

type Value = string | number | null | undefined | string[] | number[];

export type Prepared<Row> = (db: Queries, ...values: Value[]) => Promise<Row[]>;

/**
 * Takes `?` for a value and `in (?)` for a list, on both databases. Name the columns:
 * PostgreSQL refuses a prepared `*` once a migration has added one. With an empty `name`,
 * or behind a pooler, PostgreSQL does not keep the statement.
 */
export function prepare<Row = never>(
  name: string,
  statement: string | ((sql: Sql) => string),
): Prepared<Row> {
  const spelt = (sql: Sql): string => (typeof statement === "string" ? statement : statement(sql));
  let position = 0;
  const text = spelt(POSTGRES_SQL)
    .replaceAll("in (?)", "= any(?)")
    .replaceAll("?", () => `$${++position}`);
  const sqliteSql = spelt(SQLITE_SQL).replaceAll("in (?)", "in (select value from json_each(?))");
  const compiled = new WeakMap<SqliteConnection, SqliteStatement>();

  async function runOnSqlite(connection: SqliteConnection, values: Value[]): Promise<Row[]> {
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

  async function runOnPostgres(connection: PostgresConnection, values: Value[]): Promise<Row[]> {
    const kept = isPooled(connection) ? "" : name;
    return (await connection.query({ name: kept, text, values })).rows as Row[];
  }

  return (db, ...values) =>
    isPostgres(db)
      ? withConnection(db, (connection: PostgresConnection) => runOnPostgres(connection, values))
      : withConnection(db, (connection: SqliteConnection) => runOnSqlite(connection, values));
}
