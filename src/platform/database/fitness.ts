// What a database has to be like, beyond answering.
import { accessSync, constants, existsSync, statfsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import type { WriteObstacle } from "../database-fault.ts";
import type { Database } from "./database.ts";
import { isPostgres } from "./dialects.ts";
import { AS_OWNER, explainObstacle, UnusableDatabase } from "./explain-failure.ts";

/** More than any one request writes. */
export const ROOM_TO_WRITE: number = 256 * 1024;

/** What can be told without writing. */
export async function findWriteObstacle(db: Database): Promise<WriteObstacle | undefined> {
  if (isPostgres(db)) {
    const { rows } = await db.raw("show transaction_read_only");
    return rows[0].transaction_read_only === "on" ? "read-only" : undefined;
  }
  // Until its WAL has to grow, SQLite goes on writing to a full disk.
  return hasRoom(db.client.config.connection.filename) ? undefined : "disk full";
}

export async function checkWritable(db: Database): Promise<void> {
  const obstacle = await findWriteObstacle(db);
  if (obstacle) {
    throw explainObstacle(obstacle);
  }
}

/** For a data folder that has no database yet, and may not exist either. */
export function findFolderObstacle(folder: string): WriteObstacle | undefined {
  if (!existsSync(folder)) {
    return findFolderObstacle(dirname(folder));
  }
  try {
    accessSync(`${folder}/.`, constants.W_OK);
  } catch {
    return "read-only";
  }
  return hasRoom(folder) ? undefined : "disk full";
}

function hasRoom(path: string, bytes = ROOM_TO_WRITE): boolean {
  const { blocks, bavail, bfree, bsize } = statfsSync(path);
  const free = (process.getuid?.() === 0 ? bfree : bavail) * bsize;
  // Some network file systems give no figures.
  return blocks === 0 || free >= bytes;
}

/** For the backup, and for the migration's own writes. Throws if there is none. */
export function checkRoomForUpgrade(sqliteFile: string): void {
  const needed = statSync(sqliteFile).size + 4 * ROOM_TO_WRITE;
  if (!hasRoom(sqliteFile, needed)) {
    throw new UnusableDatabase(
      `the disk of ${sqliteFile} has no room for a backup and an upgrade`,
      `Free at least ${Math.ceil(needed / 2 ** 20)} MB there.`,
    );
  }
}

/** Throws what would stop a migration of tables that exist. It changes nothing. */
export async function checkUpgrade(db: Database, sqliteFile: string | undefined): Promise<void> {
  if (sqliteFile) {
    checkRoomForUpgrade(sqliteFile);
    return db.transaction(async (trx) => {
      await trx.raw("pragma user_version = 1");
      await trx.rollback();
    });
  }
  const { rows } = await db.raw(`
    select pg_has_role(relowner, 'usage') as may, relowner::regrole as owner
    from pg_class where oid = 'accounts'::regclass`);
  if (!rows[0].may) {
    throw new UnusableDatabase(
      `only ${rows[0].owner}, who owns the tables, can upgrade them`,
      AS_OWNER,
    );
  }
  await checkMayCreateTables(db);
}

/** SQL_ASCII stores the bytes that it is given, and so holds UTF-8 too. */
export async function findWrongEncoding(db: Database): Promise<UnusableDatabase | undefined> {
  const encoding = isPostgres(db)
    ? (await db.raw("show server_encoding")).rows[0].server_encoding
    : "UTF8";
  return ["UTF8", "SQL_ASCII"].includes(encoding)
    ? undefined
    : new UnusableDatabase(
        `the database's encoding is ${encoding}, which cannot hold every name and email address`,
        "Create another with: create database NAME owner USER encoding 'UTF8' template template0; pg_dump and pg_restore can move any data to it.",
      );
}

/** Throws unless Foyer's tables can be made in this database. */
export async function checkNewDatabase(db: Database): Promise<void> {
  const wrongEncoding = await findWrongEncoding(db);
  if (wrongEncoding) {
    throw wrongEncoding;
  }
  await checkMayCreateTables(db);
}

async function checkMayCreateTables(db: Database): Promise<void> {
  if (!isPostgres(db)) {
    return;
  }
  const { rows } = await db.raw(`
    select current_schema() as schema, current_setting('search_path') as path,
      has_schema_privilege(current_schema(), 'create') as may_create`);
  const { schema, path, may_create: mayCreate } = rows[0];
  if (schema === null) {
    throw new UnusableDatabase(
      `search_path (${path}) names no schema that exists and that this user may use`,
      "Correct search_path, or run: create schema NAME authorization USER",
    );
  }
  // Since PostgreSQL 15, only a database's owner may by default.
  if (!mayCreate) {
    throw new UnusableDatabase(
      `the database's user may not create tables in the schema ${schema}`,
      "Run: alter database NAME owner to USER",
    );
  }
}

/** After a restore by another user, say. It asks of the tables that every sign-in writes. */
export async function checkRights(db: Database): Promise<void> {
  if (!isPostgres(db)) {
    return;
  }
  const { rows } = await db.raw(`
    select action, name
    from unnest(array['accounts', 'tokens', 'sign_in_sources', 'audit_events']) as name,
      unnest(array['select', 'insert', 'update']) as action
    where not has_table_privilege(name, action)`);
  if (rows[0]) {
    throw new UnusableDatabase(
      `the database's user has no right to ${rows[0].action} in the table ${rows[0].name}`,
      AS_OWNER,
    );
  }
}
