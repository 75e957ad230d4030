import type { Knex } from "knex";
import { SECOND } from "../clock.ts";
import { DatabaseFault } from "../database-fault.ts";
import type { Log } from "../log.ts";
import type { Database, Reader } from "./database.ts";
import { isPostgres } from "./dialects.ts";
import { createDatabase, type Driver, LONGEST_WAIT } from "./driver.ts";
import { emptyWalNow } from "./erasure.ts";
import { startReaderThread, type ThreadConnection } from "./reader-thread.ts";

const IDLE_LIFETIME = 30 * SECOND;
/** So many rows take a few milliseconds, even where each is on a page of its own. */
const FEW_ROWS = 500;

/** For where a long read holds nobody up: on PostgreSQL, and in a command. */
export function asReader(db: Database): Reader {
  return db as Reader;
}

/** On SQLite, a read-only connection on a thread that starts on first use and ends when idle. */
export async function openReader(db: Database, log: Log): Promise<Reader> {
  if (isPostgres(db)) {
    return asReader(db);
  }
  const { default: Sqlite } = await import("knex/lib/dialects/better-sqlite3/index.js");
  const { filename } = db.client.connectionSettings;

  class OnThread extends Sqlite {
    override acquireRawConnection(): Promise<ThreadConnection> {
      return Promise.resolve(startReaderThread({ filename, timeout: LONGEST_WAIT }));
    }
  }

  const driver: Driver<ThreadConnection> = {
    // Which the thread refuses, as it returns no rows.
    begin: () => "BEGIN;",
    attempt: inTime,
    // Between two statements is the one sure moment at which this thread keeps no WAL in use.
    send: (_connection, statement) => statement().finally(() => emptyWalNow(db)),
  };
  // One thread, so that lists never take more than one core from sign-ins.
  const pool = { min: 0, max: 1, idleTimeoutMillis: IDLE_LIFETIME };
  const config = { connection: { filename }, useNullAsDefault: true, pool };
  return asReader(createDatabase(OnThread, driver, config, log));
}

/** Waits for the statement under way. Call it before `db` closes, as the last one tidies the WAL. */
export async function closeReader({ db, reader }: Handles): Promise<void> {
  if (reader !== db) {
    await reader.destroy();
  }
}

export interface Handles {
  db: Database;
  reader: Reader;
}

/**
 * For a read that any visitor or a timer causes, and that is nearly always small. While the `rows`
 * that it goes through are few, it neither starts the thread nor queues behind the console there.
 * An index has to lead straight to them. A list that does this for each item needs `mapInTurns`.
 */
export async function readerFor(
  { db, reader }: Handles,
  rows: (db: Database) => Knex.QueryBuilder,
): Promise<Reader> {
  const areMany = reader !== db && (await rows(db).offset(FEW_ROWS).first(db.raw("1")));
  return areMany ? reader : asReader(db);
}

/** The driver cannot interrupt a statement, so one that is late keeps the thread until it ends. */
function inTime<Result>(work: () => Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(new DatabaseFault(new Error(`A read took longer than ${LONGEST_WAIT / SECOND} s`)));
    const timer = setTimeout(giveUp, LONGEST_WAIT);
    work()
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}
