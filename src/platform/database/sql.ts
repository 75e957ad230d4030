// The pieces of a prepared statement that SQLite and PostgreSQL spell differently.

/** SQL expressions, by the names that they get. */
export type Fields = Record<string, string>;

export type ColumnType = "text" | "uuid" | "bigint";

export interface Sql {
  /** A table of the objects in a JSON list, which is the statement's next value. */
  rows(alias: string, columns: Record<string, ColumnType>): string;
  /** Adds the row of `table` that meets the condition, looked up by itself for each earlier row. */
  leftJoin(table: string, condition: string): string;
  /** JSON text of the row that `from …` finds. Null if there is none. */
  object(fields: Fields, from: string): string;
  /** JSON text of a list of all the rows that `from …` finds. */
  list(fields: Fields, from: string, orderBy?: string): string;
  /** As `databaseTime`. */
  now: string;
}

const pairs = (fields: Fields): string =>
  Object.entries(fields)
    .map(([name, expression]) => `'${name}', ${expression}`)
    .join(", ");

const ordered = (orderBy: string | undefined): string => (orderBy ? ` order by ${orderBy}` : "");

export const POSTGRES_SQL: Sql = {
  rows: (alias, columns) =>
    `json_to_recordset(?) as ${alias} (${Object.entries(columns).map((pair) => pair.join(" "))})`,
  // The planner expects a hundred rows in any such list, and would rather read a small table whole.
  leftJoin: (table, condition) =>
    `left join lateral (select * from ${table} where ${condition} limit 1) as ${table} on true`,
  object: (fields, from) => `(select json_build_object(${pairs(fields)})::text ${from})`,
  list: (fields, from, orderBy) =>
    `(select coalesce(json_agg(json_build_object(${pairs(fields)})${ordered(orderBy)})::text, '[]') ${from})`,
  now: "cast(extract(epoch from clock_timestamp()) * 1000 as bigint)",
};

export const SQLITE_SQL: Sql = {
  rows: (alias, columns) =>
    `(select ${Object.keys(columns).map((name) => `value ->> '${name}' as ${name}`)} from json_each(?)) as ${alias}`,
  leftJoin: (table, condition) => `left join ${table} on ${condition}`,
  object: (fields, from) => `(select json_object(${pairs(fields)}) ${from})`,
  list: (fields, from, orderBy) =>
    `(select json_group_array(json_object(${pairs(fields)})${ordered(orderBy)}) ${from})`,
  now: "cast(unixepoch('subsec') * 1000 as integer)",
};

/** Fields that are named after their columns. */
export function columnsOf(table: string, names: readonly string[]): Fields {
  return Object.fromEntries(names.map((name) => [name, `${table}.${name}`]));
}

/** The same fields for a `select`. */
export function selection(fields: Fields): string {
  return Object.entries(fields)
    .map(([name, expression]) => `${expression} as "${name}"`)
    .join(", ");
}
