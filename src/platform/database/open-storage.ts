import { findDataFolder, openDataFolder } from "../data-folder.ts";
import type { Log } from "../log.ts";
import { causeOf, OperatorError } from "../operator-error.ts";
import { createVault, type Vault } from "../secrets.ts";
import type { Storage } from "../settings/settings.ts";
import type { Database } from "./database.ts";
import { connectPostgres, connectSqlite } from "./dialects.ts";
import { migrate, pendingMigrations } from "./migrate.ts";

export interface OpenStorage {
  db: Database;
  vault: Vault;
}

/** Connects and migrates. Throws an OperatorError that names the database but not its password. */
export async function openStorage(storage: Storage, log: Log): Promise<OpenStorage> {
  if (storage.kind === "sqlite") {
    const { databaseFile, secret } = openDataFolder(storage.folder, storage.secret);
    const db = await connectSqlite(databaseFile, log);
    await orClose(db, databaseFile, () => migrate(db));
    return { db, vault: createVault(secret) };
  }

  const db = await connectPostgres(storage.url, log);
  await orClose(db, describePostgres(storage.url), async () => {
    if ((await pendingMigrations(db)).length > 0) {
      // A migration may take longer than any request should.
      const withoutTimeout = await connectPostgres(storage.url, log, { hasNoTimeout: true });
      await migrate(withoutTimeout).finally(() => withoutTimeout.destroy());
    }
  });
  return { db, vault: createVault(storage.secret) };
}

/** Connects, and neither makes nor migrates anything. Undefined if there is no SQLite file yet. */
export async function inspectStorage(
  storage: Storage,
  log: Log,
): Promise<(OpenStorage & { pending: string[] }) | undefined> {
  if (storage.kind === "postgres") {
    const db = await connectPostgres(storage.url, log);
    const pending = await orClose(db, describePostgres(storage.url), () => pendingMigrations(db));
    return { db, vault: createVault(storage.secret), pending };
  }
  const folder = findDataFolder(storage.folder, storage.secret);
  if (!folder) {
    return undefined;
  }
  const db = await connectSqlite(folder.databaseFile, log);
  const pending = await orClose(db, folder.databaseFile, () => pendingMigrations(db));
  return { db, vault: createVault(folder.secret), pending };
}

async function orClose<Result>(
  db: Database,
  name: string,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    await db.destroy();
    throw explainFailure(error, name);
  }
}

export function explainFailure(error: unknown, databaseName: string): OperatorError {
  return error instanceof OperatorError
    ? error
    : new OperatorError(`cannot use the database ${databaseName}: ${causeOf(error)}`);
}

export function describePostgres(databaseUrl: string, givenBy = "DATABASE_URL"): string {
  const url = URL.parse(databaseUrl);
  return url ? `at ${url.host} (${givenBy})` : `in ${givenBy}`;
}
