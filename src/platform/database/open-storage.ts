import { openDataFolder } from "../data-folder.ts";
import type { Log } from "../log.ts";
import { causeOf, OperatorError } from "../operator-error.ts";
import { createVault, type Vault } from "../secrets.ts";
import type { Storage } from "../settings/settings.ts";
import type { Database } from "./database.ts";
import { connectPostgres, connectSqlite } from "./dialects.ts";
import { migrate } from "./migrate.ts";

export interface OpenStorage {
  db: Database;
  vault: Vault;
}

/** Connects and migrates. Throws an OperatorError that names the database but not its password. */
export async function openStorage(storage: Storage, log: Log): Promise<OpenStorage> {
  if (storage.kind === "postgres") {
    const db = await migrated(await connectPostgres(storage.url, log), describe(storage.url));
    return { db, vault: createVault(storage.secret) };
  }
  const { databaseFile, secret } = openDataFolder(storage.folder, storage.secret);
  const db = await migrated(await connectSqlite(databaseFile, log), databaseFile);
  return { db, vault: createVault(secret) };
}

async function migrated(db: Database, name: string): Promise<Database> {
  try {
    await migrate(db);
    return db;
  } catch (error) {
    await db.destroy();
    throw error instanceof OperatorError
      ? error
      : new OperatorError(`cannot use the database ${name}: ${causeOf(error)}`);
  }
}

function describe(databaseUrl: string): string {
  const url = URL.parse(databaseUrl);
  return url ? `at ${url.host} (DATABASE_URL)` : "in DATABASE_URL";
}
