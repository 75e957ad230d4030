import DataLoader from "dataloader";
import { isAboutValues } from "../database-fault.ts";
import type { Queries } from "./database.ts";
import { poolOf } from "./lookup.ts";
import { prepare } from "./prepared.ts";
import type { ColumnType, Sql } from "./sql.ts";

const MAX_BATCH = 200;

/**
 * Joins the calls of one turn of the event loop into one statement. `run` returns a result for each
 * item, in their order. Nothing is cached, and no call joins a statement that is under way, so each
 * sees every change that was made before it. In a transaction, a call runs by itself.
 */
export function batched<Item, Result>(
  run: (db: Queries, items: readonly Item[]) => Promise<Result[]>,
): (db: Queries, item: Item) => Promise<Result> {
  const loaders = new WeakMap<Queries, DataLoader<Item, Result>>();
  const runAlone = async (db: Queries, item: Item): Promise<Result> =>
    (await run(db, [item]))[0] as Result;

  function openLoader(pool: Queries): DataLoader<Item, Result> {
    const runAll = (items: readonly Item[]): Promise<(Result | Error)[]> =>
      run(pool, items).catch((error: unknown) => {
        if (items.length === 1 || !isAboutValues(error)) {
          throw error;
        }
        // What is wrong with one caller's values must not fail the others.
        return Promise.all(items.map((item) => runAlone(pool, item).catch((own: Error) => own)));
      });
    const options = { cache: false, maxBatchSize: MAX_BATCH, batchScheduleFn: setImmediate };
    const loader = new DataLoader(runAll, options);
    loaders.set(pool, loader);
    return loader;
  }

  return (db, item) => {
    if (db.isTransaction) {
      return runAlone(db, item);
    }
    const pool = poolOf(db);
    return (loaders.get(pool) ?? openLoader(pool)).load(item);
  };
}

/** Looks up one row of `table` for each key, with the keys of one turn in one statement. */
export function batchedByKey<Row>(
  name: string,
  { table, column, type }: { table: string; column: string; type: ColumnType },
  columns: string,
  moreJoins: (sql: Sql) => string = () => "",
): (db: Queries, key: string) => Promise<Row | undefined> {
  const select = prepare<Row & { is_found: unknown }>(
    name,
    (sql) => `
      select ${table}.${column} is not null as is_found, ${columns}
      from ${sql.rows("asked", { n: "bigint", wanted: type })}
      ${sql.leftJoin(table, `${table}.${column} = wanted`)} ${moreJoins(sql)}
      order by n`,
  );
  return batched(async (db, keys: readonly string[]) => {
    const rows = await select(db, JSON.stringify(keys.map((wanted, n) => ({ n, wanted }))));
    return rows.map((row) => (row.is_found ? row : undefined));
  });
}
