import type { Knex } from "knex";
import { type Migration, migrations } from "../../../migrations/index.ts";
import { OperatorError } from "../operator-error.ts";
import { packageVersion } from "../package-files.ts";
import type { Database, Queries } from "./database.ts";
import { exclusively } from "./dialects.ts";

const TABLE = "foyer_migrations";

const migrationSource: Knex.MigrationSource<Migration> = {
  getMigrations: async () => migrations,
  getMigrationName: ({ name }) => name,
  getMigration: async ({ up }) => ({
    up,
    // knex insists on one. The way back from an upgrade is a backup.
    down: () => Promise.reject(new Error("Migrations only go forward")),
  }),
};

/**
 * Brings the schema up to date in one transaction, so a crash leaves no half of it and no lock.
 * Of several processes that try, only the one that has something to do calls `before`.
 */
export async function migrate(
  db: Database,
  before?: (pending: string[]) => Promise<void>,
): Promise<void> {
  await exclusively(db, "migrate", async (trx) => {
    const pending = await pendingMigrations(trx);
    if (pending.length > 0) {
      await before?.(pending);
      await trx.migrate.latest({ migrationSource, tableName: TABLE });
    }
  });
}

/** Throws what `migrate` would, and leaves nothing behind. */
export async function rehearseMigrations(db: Database): Promise<void> {
  await exclusively(db, "migrate", async (trx) => {
    await trx.migrate.latest({ migrationSource, tableName: TABLE });
    await trx.rollback();
  });
}

/** Whether these are all the migrations that there are. */
export function isUnmade(pending: string[]): boolean {
  return pending.length === migrations.length;
}

/** Their names. Throws an OperatorError if the database has one that this release has not. */
export async function pendingMigrations(db: Queries): Promise<string[]> {
  const applied: string[] = (await db.schema.hasTable(TABLE)) ? await db(TABLE).pluck("name") : [];
  const unknown = applied.find((name) => !migrations.some((known) => known.name === name));
  if (unknown) {
    throw new OperatorError(
      `the database is from a newer Foyer (migration ${unknown}), and this is ${packageVersion()}; upgrade Foyer, or restore a backup from before the upgrade`,
    );
  }
  return migrations.map(({ name }) => name).filter((name) => !applied.includes(name));
}
