import { rmSync } from "node:fs";
import { findDataFolder, openDataFolder } from "../data-folder.ts";
import type { Log } from "../log.ts";
import { createVault, type Vault } from "../secrets.ts";
import type { Storage } from "../settings/settings.ts";
import { backUpBeforeUpgrade } from "./backup.ts";
import type { Database } from "./database.ts";
import { describePostgres, explainFailure } from "./explain-failure.ts";
import { checkNewDatabase, checkRoomForUpgrade, checkWritable } from "./fitness.ts";
import { isUnmade, migrate, pendingMigrations } from "./migrate.ts";
import { isInUse } from "./other-users.ts";
import { connectPostgres } from "./postgres.ts";
import { connectSqlite } from "./sqlite.ts";

export interface OpenStorage {
  db: Database;
  vault: Vault;
}

export interface InspectedStorage extends OpenStorage {
  /** The migrations that it lacks. */
  pending: string[];
  /** For messages. It has no password. */
  name: string;
  sqliteFile?: string;
}

/** Either hook throws to leave the database as it is. */
export interface Opening {
  beforeMaking?(storage: OpenStorage): Promise<void>;
  beforeUpgrade?(storage: OpenStorage, isInUse: boolean): Promise<void>;
  /** For a copy, whose backup would keep what is to be removed from it. */
  skipsBackup?: boolean;
  isForBulkWork?: boolean;
  /** It answers no requests, so its long reads need no thread. */
  isCommand?: boolean;
}

/** Connects and migrates. Throws an OperatorError that names the database but not its password. */
export async function openStorage(
  storage: Storage,
  log: Log,
  opening: Opening = {},
): Promise<OpenStorage> {
  const found = await connect(storage, log, opening);
  if (found.pending.length > 0) {
    await orClose(found, async () => {
      // knex would drop the code of this error, which tells the cure.
      await checkWritable(found.db);
      if (isUnmade(found.pending)) {
        await opening.beforeMaking?.(found);
        await checkNewDatabase(found.db);
      } else {
        await opening.beforeUpgrade?.(found, await isInUse(found.db));
      }
      await migrateAloud(storage, found, log, opening);
    });
  }
  return { db: found.db, vault: found.vault };
}

/** Connects, and neither makes nor migrates anything. Undefined if there is no SQLite file yet. */
export async function inspectStorage(
  storage: Storage,
  log: Log,
): Promise<InspectedStorage | undefined> {
  const exists = storage.kind === "postgres" || findDataFolder(storage.folder, storage.secret);
  return exists ? connect(storage, log, {}) : undefined;
}

async function connect(
  storage: Storage,
  log: Log,
  { isForBulkWork }: Opening,
): Promise<InspectedStorage> {
  let opened: Omit<InspectedStorage, "pending">;
  if (storage.kind === "postgres") {
    const db = await connectPostgres(storage.url, log, {
      poolSize: storage.poolSize,
      isForBulkWork,
    });
    opened = { db, vault: createVault(storage.secret), name: describePostgres(storage.url) };
  } else {
    const { databaseFile, secret } = openDataFolder(storage.folder, storage.secret);
    const db = await connectSqlite(databaseFile, log);
    opened = { db, vault: createVault(secret), name: databaseFile, sqliteFile: databaseFile };
  }
  return { ...opened, pending: await orClose(opened, () => pendingMigrations(opened.db)) };
}

async function migrateAloud(
  storage: Storage,
  { db, name, sqliteFile }: InspectedStorage,
  log: Log,
  { skipsBackup }: Opening,
): Promise<void> {
  let backup: string | undefined;

  async function announce(pending: string[]): Promise<void> {
    if (isUnmade(pending)) {
      return;
    }
    if (sqliteFile && !skipsBackup) {
      checkRoomForUpgrade(sqliteFile);
      backup = await backUpBeforeUpgrade(sqliteFile, pending, log);
      log.warn(
        `Backed up the database to ${backup}; delete that file once you are sure that the upgrade works`,
      );
    }
    log.warn(
      `Migrating the database ${name} (${pending.join(", ")}); earlier releases cannot open it afterwards`,
    );
  }

  if (storage.kind === "sqlite") {
    return migrate(db, announce).catch((error: unknown) => {
      // The database is as it was, and the earlier release may need the room.
      if (backup) {
        rmSync(backup, { force: true });
      }
      throw error;
    });
  }
  const bulk = await connectPostgres(storage.url, log, { isForBulkWork: true });
  await migrate(bulk, announce).finally(() => bulk.destroy());
}

async function orClose<Result>(
  found: Omit<InspectedStorage, "pending">,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    await found.db.destroy();
    throw explainFailure(error, found);
  }
}
