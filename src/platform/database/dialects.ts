// What differs between SQLite and PostgreSQL is in this module, prepared.ts and bulk-insert.ts.
import type { Database as SqliteConnection } from "better-sqlite3";
import knex, { type Knex } from "knex";
import type Dialect from "knex/lib/dialects/*";
import type { Client as PostgresConnection } from "pg";
import { SECOND } from "../clock.ts";
import { DatabaseFault } from "../database-fault.ts";
import type { Log } from "../log.ts";
import { causeOf } from "../operator-error.ts";
import type { Database, Queries, Transaction } from "./database.ts";

const CONNECT_TIMEOUT = 5 * SECOND;
const WAIT_FOR_LOCK = 10 * SECOND;
/** A server that has gone silent must not hold requests for ever. */
const QUERY_TIMEOUT = 10 * SECOND;

export async function connectSqlite(filename: string, log: Log): Promise<Database> {
  const { default: Sqlite } = await import("knex/lib/dialects/better-sqlite3/index.js");

  class ImmediateSqlite extends Sqlite {
    // A deferred transaction that reads and then writes fails at once if another process wrote
    // in between. One that takes the write lock first waits its turn.
    override query(connection: unknown, statement: unknown): Promise<unknown> {
      return super.query(connection, statement === "BEGIN;" ? "BEGIN IMMEDIATE;" : statement);
    }
  }

  return knex({
    ...sharedConfig(ImmediateSqlite, log),
    connection: { filename },
    useNullAsDefault: true,
    // The driver is synchronous: a second connection would wait for a lock on the very thread
    // that has to release it.
    pool: { min: 1, max: 1, afterCreate: configureSqlite },
  });
}

function configureSqlite(connection: SqliteConnection, done: (error?: unknown) => void): void {
  try {
    connection.pragma(`busy_timeout = ${WAIT_FOR_LOCK}`);
    connection.pragma("journal_mode = WAL");
    connection.pragma("synchronous = FULL");
    connection.pragma("foreign_keys = ON");
    done();
  } catch (error) {
    connection.close();
    done(error);
  }
}

export async function connectPostgres(
  connectionString: string,
  log: Log,
  { hasNoTimeout = false } = {},
): Promise<Database> {
  const { default: Postgres } = await import("knex/lib/dialects/postgres/index.js");
  const { default: pg } = await import("pg");

  // Ids, counts and times in milliseconds all fit a number, which is how SQLite returns them.
  const getTypeParser = (type: number): ((text: string) => unknown) =>
    type === pg.types.builtins.INT8 ? Number : pg.types.getTypeParser(type);

  return knex({
    ...sharedConfig(Postgres, log),
    connection: {
      connectionString,
      types: { getTypeParser },
      application_name: "foyer",
      connectionTimeoutMillis: CONNECT_TIMEOUT,
      query_timeout: hasNoTimeout ? undefined : QUERY_TIMEOUT,
      keepAlive: true,
    },
    pool: { min: 0, max: 10 },
  });
}

function sharedConfig(Base: typeof Dialect, log: Log): Knex.Config {
  const rethrow = (error: unknown): never => {
    throw new DatabaseFault(error);
  };

  class FaultReporting extends Base {
    override acquireConnection(): Promise<unknown> {
      return super.acquireConnection().catch(rethrow);
    }

    override query(connection: unknown, statement: unknown): Promise<unknown> {
      return super.query(connection, statement).catch((error: unknown) => {
        throw toFault(connection, error);
      });
    }
  }

  // Whatever knex would print is thrown as well, and reported where it is caught.
  const note = (message: string): void => log.debug(message);
  return {
    client: FaultReporting as unknown as typeof Knex.Client,
    acquireConnectionTimeout: WAIT_FOR_LOCK,
    // Otherwise an error's message holds the bound values, password hashes among them.
    compileSqlOnError: false,
    log: { warn: note, error: note, deprecate: note, debug: note },
  };
}

export function toFault(connection: unknown, error: unknown): DatabaseFault {
  // The query is still under way on it, so the pool must not hand it out again.
  if (causeOf(error).endsWith("Query read timeout")) {
    const client = connection as PostgresConnection;
    Object.assign(client, { __knex__disposed: error });
    void client.end().catch(() => undefined);
  }
  return new DatabaseFault(error);
}

export function isPostgres(db: Queries): boolean {
  return db.client.dialect === "postgresql";
}

/** Since PostgreSQL 15, only a database's owner may by default. */
export async function mayCreateTables(db: Database): Promise<boolean> {
  const question = "select has_schema_privilege(current_schema(), 'create') as may";
  return !isPostgres(db) || (await db.raw(question)).rows[0].may === true;
}

/** Runs `work` in a transaction, on one node at a time. */
export function exclusively<Result>(
  db: Database,
  lockName: string,
  work: (trx: Transaction) => Promise<Result>,
): Promise<Result> {
  return db.transaction(async (trx) => {
    await holdLock(trx, lockName);
    return work(trx);
  });
}

/** A lock on what has no row to lock, until the transaction ends. */
export async function holdLock(trx: Transaction, lockName: string): Promise<void> {
  // On SQLite every transaction already excludes all others.
  if (isPostgres(trx)) {
    await trx.raw("select pg_advisory_xact_lock(hashtext(current_schema() || ?))", [lockName]);
  }
}

/** Call before inserting rows with IDs of their own, so that no later row is given one of them. */
export async function reserveIds(trx: Transaction, table: string, upTo: number): Promise<void> {
  // SQLite goes on from the highest by itself.
  if (isPostgres(trx) && upTo > 0) {
    const sequence = "pg_get_serial_sequence(:table, 'id')";
    const isBehind = `coalesce(pg_sequence_last_value(${sequence}::regclass), 0) < :upTo`;
    await trx.raw(`select setval(${sequence}, :upTo) where ${isBehind}`, { table, upTo });
  }
}
