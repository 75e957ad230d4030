import type { Log } from "../log.ts";
import { OperatorError } from "../operator-error.ts";
import type { Database, Transaction } from "./database.ts";
import { exclusively } from "./dialects.ts";
import { describePostgres, explainFailure } from "./explain-failure.ts";
import { checkNewDatabase } from "./fitness.ts";
import { migrate } from "./migrate.ts";
import { connectPostgres } from "./postgres.ts";

const ROWS_AT_ONCE = 1000;

/** Copies every table, whole or not at all. Returns the number of rows of each. */
export async function copySqliteToPostgres(
  source: Database,
  url: string,
  log: Log,
): Promise<Map<string, number>> {
  const target = await connectPostgres(url, log, { isForBulkWork: true });
  try {
    await checkNewDatabase(target);
    await migrate(target);
    return await source.transaction((from) =>
      exclusively(target, "copy", (to) => copyAll(from, to)),
    );
  } catch (error) {
    throw explainFailure(error, { name: describePostgres(url, "--to") });
  } finally {
    await target.destroy();
  }
}

async function copyAll(from: Transaction, to: Transaction): Promise<Map<string, number>> {
  const inUse = (await to("accounts").first("id")) ?? (await to("clients").first("client_id"));
  if (inUse) {
    throw new OperatorError(
      "the target has accounts or clients already; --to must name an empty database",
    );
  }
  const names: string[] = await from("sqlite_master").where({ type: "table" }).pluck("name");
  const others = names.filter((name) => !/^(sqlite_|foyer_migrations|accounts$)/.test(name));

  const counts = new Map<string, number>();
  // The others refer to accounts.
  for (const table of ["accounts", ...others]) {
    // A target that was started once has a signing key of its own.
    await to(table).delete();
    counts.set(table, await copyTable(from, to, table));
  }
  for (const { name, seq } of await from("sqlite_sequence").whereIn("name", [...counts.keys()])) {
    await to.raw("select setval(pg_get_serial_sequence(?, 'id'), ?)", [name, Math.max(seq, 1)]);
  }
  await to.raw("analyze ??", [[...counts.keys()]]);
  return counts;
}

async function copyTable(from: Transaction, to: Transaction, table: string): Promise<number> {
  let copied = 0;
  let last = -1;
  for (;;) {
    const rows: { row_id: number }[] = await from(table)
      .select("*", "rowid as row_id")
      .where("rowid", ">", last)
      .orderBy("rowid")
      .limit(ROWS_AT_ONCE);
    if (rows.length === 0) {
      return copied;
    }
    await to(table).insert(rows.map(({ row_id: _, ...columns }) => columns));
    copied += rows.length;
    last = rows.at(-1)?.row_id ?? last;
  }
}
