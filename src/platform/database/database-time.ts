import type { Knex } from "knex";
import type { Queries } from "./database.ts";
import { isPostgres } from "./dialects.ts";
import { POSTGRES_SQL, SQLITE_SQL } from "./sql.ts";

/**
 * SQL for the present time in milliseconds, by the one clock that all nodes share. It is for spans
 * of a few seconds, by which their own clocks may differ. Never compare it with a node's time.
 */
export function databaseTime(db: Queries): Knex.Raw {
  return db.raw((isPostgres(db) ? POSTGRES_SQL : SQLITE_SQL).now);
}
