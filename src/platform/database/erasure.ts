// SQLite's `secure_delete` overwrites a deleted row. Earlier versions of its page stay in the WAL,
// though, and now and then a copy stays in the unused part of a page that it has moved out of.
import { setTimeout as sleep } from "node:timers/promises";
import type { Database as SqliteConnection } from "better-sqlite3";
import { SECOND } from "../clock.ts";
import type { Database, Transaction } from "./database.ts";
import { isPostgres } from "./dialects.ts";
import { type DatabaseState, LONGEST_WAIT, stateOf, withConnection } from "./driver.ts";

/** Larger files take too long to rewrite for a stop to wait. */
const COMPACT_UNASKED_UP_TO = 64 * 1024 * 1024;

/** Says that this transaction deletes something which must not stay readable. */
export function noteErasure(trx: Transaction): void {
  Object.assign(stateOf(trx), { hasErased: true, emptyWalAt: 0 });
}

/** Another process may be reading the WAL. It is then tried again with a later statement. */
export function emptyWalIfDue(connection: SqliteConnection, state: DatabaseState): void {
  if (state.emptyWalAt > performance.now()) {
    return;
  }
  state.emptyWalAt = performance.now() + SECOND;
  try {
    if (connection.pragma("wal_checkpoint(truncate)", { simple: true }) === 0) {
      state.emptyWalAt = Infinity;
    }
  } catch {
    // The disk is full, say. That must not fail a statement which has succeeded.
  }
}

/** For when a reader has let go of the WAL. Does nothing unless an erasure waits for that. */
export async function emptyWalNow(db: Database): Promise<void> {
  const state = stateOf(db);
  if (state.emptyWalAt < Infinity) {
    state.emptyWalAt = 0;
    // Giving the connection back does it. That must not fail a read which has succeeded.
    await withConnection(db, () => Promise.resolve()).catch(() => undefined);
  }
}

/** Call before closing, when no request has to wait for it. False if traces are left. */
export async function compactIfErased(db: Database): Promise<boolean> {
  if (isPostgres(db) || !stateOf(db).hasErased) {
    return true;
  }
  const size = "select page_count * page_size as bytes from pragma_page_count, pragma_page_size";
  const [{ bytes }] = await db.raw(size);
  return bytes <= COMPACT_UNASKED_UP_TO ? compactSqlite(db) : emptyWal(db);
}

/** Writes the file anew from its live rows. False if a reader keeps the old pages in use. */
export async function compactSqlite(db: Database): Promise<boolean> {
  await db.raw("vacuum");
  return emptyWal(db);
}

/** Locks each table meanwhile, so it is not for a database in use. */
export async function compact(db: Database, tables: string[]): Promise<void> {
  await (isPostgres(db) ? db.raw("vacuum (full, analyze) ??", [tables]) : compactSqlite(db));
}

async function emptyWal(db: Database): Promise<boolean> {
  const deadline = performance.now() + LONGEST_WAIT;
  while ((await db.raw("pragma wal_checkpoint(truncate)"))[0].busy) {
    if (performance.now() > deadline) {
      return false;
    }
    await sleep(50);
  }
  return true;
}
