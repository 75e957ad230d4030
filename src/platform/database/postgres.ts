import type { Client as PostgresConnection } from "pg";
import { MINUTE, SECOND } from "../clock.ts";
import type { Log } from "../log.ts";
import { causeOf } from "../operator-error.ts";
import type { Database } from "./database.ts";
import { createDatabase, type Driver, LONGEST_WAIT } from "./driver.ts";

export const APPLICATION_NAME = "foyer";
/**
 * A shared advisory lock on this number and the hash of a schema's name tells other processes which
 * installation a session belongs to. Later releases look for it, so it stays. It spells "foyr".
 */
export const SESSION_MARK = 0x666f7972;
/** A schema that was made later may stand before that of the tables in `search_path`. */
const MARK_SESSION = `
  select pg_advisory_lock_shared(${SESSION_MARK}, hashtext(name)) from (
    select coalesce(current_schema(), '') as name union
    select nspname from pg_namespace
    where oid = (select relnamespace from pg_class where oid = to_regclass('foyer_migrations'))
  ) as schemas`;

const CONNECT_TIMEOUT = 5 * SECOND;
/** So that connections follow an address that has moved to another server. */
const LIFETIME = 10 * MINUTE;
/** A standby still answers reads, but the address may lead to the primary again at any moment. */
const READ_ONLY_LIFETIME = 200;

/** In milliseconds; 0 is none. The server enforces them, so they hold after a node has vanished. */
interface Limits {
  statement_timeout: number;
  idle_in_transaction_session_timeout: number;
}

const FOR_REQUESTS: Limits = {
  // Before the client gives up, which would leave the statement running.
  statement_timeout: LONGEST_WAIT - SECOND,
  idle_in_transaction_session_timeout: LONGEST_WAIT,
};
const FOR_BULK_WORK: Limits = {
  statement_timeout: 0,
  idle_in_transaction_session_timeout: MINUTE,
};

/** Otherwise the server keeps the idle connections of a vanished node for two hours. */
const KEEP_ALIVE = {
  tcp_keepalives_idle: 30,
  tcp_keepalives_interval: 10,
  tcp_keepalives_count: 3,
};

/** A statement with many subqueries looks costly enough to compile, which takes longer than it does. */
const NO_JIT = ["jit", "off"];

interface Connection extends PostgresConnection {
  /** As the server told it at the start. A pooler makes one up. */
  processID: number;
  /** Why the pool must not hand it out again. */
  __knex__disposed?: unknown;
  session: Session;
}

interface Session {
  /** Then each transaction may run on another connection of the server, which keeps nothing. */
  isPooled: boolean;
  begin: string;
  endsAt: number;
}

export interface PostgresOptions {
  poolSize?: number;
  /** For migrations and copies, whose statements take longer than any request should. */
  isForBulkWork?: boolean;
}

export async function connectPostgres(
  url: string,
  log: Log,
  { poolSize = 2, isForBulkWork = false }: PostgresOptions = {},
): Promise<Database> {
  const { default: Postgres } = await import("knex/lib/dialects/postgres/index.js");
  const { default: pg } = await import("pg");

  // Ids, counts and times in milliseconds all fit a number, which is how SQLite returns them.
  const getTypeParser = (type: number): ((text: string) => unknown) =>
    type === pg.types.builtins.INT8 ? Number : pg.types.getTypeParser(type);

  const driver: Driver<Connection> = {
    begin: ({ session }) => session.begin,
    send<Result>(
      connection: Connection,
      statement: () => Promise<Result>,
      isAlone: boolean,
    ): Promise<Result> {
      const needsLimits = isAlone && connection.session.isPooled && !isForBulkWork;
      return (needsLimits ? inTransaction(connection, statement) : statement()).catch(
        (error: unknown) => {
          discardIfSilent(connection, error);
          throw error;
        },
      );
    },
  };
  const connection = {
    connectionString: withVerifiedTls(url),
    types: { getTypeParser },
    application_name: APPLICATION_NAME,
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    // For a server that has gone silent.
    query_timeout: isForBulkWork ? undefined : LONGEST_WAIT,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE.tcp_keepalives_idle * SECOND,
  };
  const pool = {
    min: 0,
    max: poolSize,
    afterCreate(created: Connection, done: (error?: unknown) => void): void {
      openSession(created, isForBulkWork ? FOR_BULK_WORK : FOR_REQUESTS).then(
        () => done(),
        (error: unknown) => {
          void created.end().catch(() => undefined);
          done(error);
        },
      );
    },
    validate: ({ session }: Connection): boolean => performance.now() < session.endsAt,
  };
  return createDatabase(Postgres, driver, { connection, pool }, log);
}

export function isPooled(connection: PostgresConnection): boolean {
  return (connection as Connection).session.isPooled;
}

async function openSession(connection: Connection, wanted: Limits): Promise<void> {
  const { rows } = await connection.query(
    `select name, setting, pg_backend_pid() as pid from pg_settings where name = any($1)`,
    [[...Object.keys(wanted), "transaction_read_only"]],
  );
  const found = Object.fromEntries(rows.map(({ name, setting }) => [name, setting]));
  // A lower limit of the operator's stays.
  const limits = Object.entries(wanted).map(([name, limit]) => [
    name,
    Math.min(limit, Number(found[name]) || limit),
  ]);

  // Foyer locks a row and then reads it again, which only works at this level.
  const begin = "begin isolation level read committed;";
  const isPooled = rows[0].pid !== connection.processID;
  if (!isPooled) {
    const isolation = ["default_transaction_isolation", "read committed"];
    const settings = assign("set", [...limits, ...Object.entries(KEEP_ALIVE), isolation, NO_JIT]);
    await connection.query(settings + MARK_SESSION);
  }
  const lifetime = found.transaction_read_only === "on" ? READ_ONLY_LIFETIME : LIFETIME;
  connection.session = {
    isPooled,
    begin: isPooled ? begin + assign("set local", [...limits, NO_JIT]) : begin,
    endsAt: performance.now() + lifetime,
  };
}

function assign(command: string, settings: (string | number)[][]): string {
  return settings.map(([name, value]) => `${command} ${name} = '${value}';`).join("");
}

/** Behind a pooler, only a transaction can carry the limits. */
async function inTransaction<Result>(
  connection: Connection,
  statement: () => Promise<Result>,
): Promise<Result> {
  try {
    await connection.query(connection.session.begin);
    const result = await statement();
    await connection.query("commit");
    return result;
  } catch (error) {
    discardIfSilent(connection, error);
    await connection.query("rollback").catch((cause: unknown) => discard(connection, cause));
    throw error;
  }
}

/** The query is still under way on it. */
function discardIfSilent(connection: Connection, error: unknown): void {
  if (causeOf(error).endsWith("Query read timeout")) {
    discard(connection, error);
  }
}

function discard(connection: Connection, cause: unknown): void {
  if (!connection.__knex__disposed) {
    connection.__knex__disposed = cause;
    void connection.end().catch(() => undefined);
  }
}

/**
 * pg verifies the certificate and its name in these modes, unlike libpq, and warns that a later
 * version will not. `sslrootcert=system` is libpq's name for the authorities that Node trusts anyway.
 */
function withVerifiedTls(url: string): string {
  const [address, query] = url.split(/\?(.*)/s);
  const parameters = new URLSearchParams(query);
  const hasSystemRoots = parameters.get("sslrootcert") === "system";
  const isAlias =
    /^(?:prefer|require|verify-ca)$/.test(parameters.get("sslmode") ?? "") &&
    parameters.get("uselibpqcompat") !== "true";
  if (!hasSystemRoots && !isAlias) {
    return url;
  }
  // The other parameters stay as they were spelt.
  const replaced = hasSystemRoots ? /^(?:sslmode|sslrootcert)=/ : /^sslmode=/;
  const others = (query ?? "").split("&").filter((pair) => !replaced.test(pair));
  return `${address}?${[...others, "sslmode=verify-full"].join("&")}`;
}
