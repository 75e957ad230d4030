import { betterAuth } from "./contenders/better-auth.ts";
import type { Contender } from "./contenders/contender.ts";
import { foyer } from "./contenders/foyer.ts";
import { bareArgon2, bareKoa, bareOidcProvider, bareRs256 } from "./contenders/limits.ts";
import type { Postgres } from "./postgres.ts";
import { printTable, printTargets, type Target } from "./report.ts";
import { inTurns, type Measure, throughput } from "./rounds.ts";
import { ROWS, type RowName, type Yardstick } from "./rows.ts";
import { ACCOUNTS } from "./scene.ts";
import { type Server, startServer } from "./server-process.ts";

/** Shorter turns, so that a row by itself takes less than a minute. */
const SECONDS_ALONE = 1.5;

const YARDSTICKS: Record<Yardstick, string> = {
  check: "the token check",
  login: "the JSON login",
  "better-auth": "better-auth",
  limit: "its limit",
};

type Column = "postgres" | "sqlite" | "better-auth" | "limit";
type Rates = Record<`${RowName} ${Column}`, number>;

/** How many of each kind of request Foyer answers a second, beside better-auth and the limits. */
export async function compare(postgres: Postgres, wanted: RowName[]): Promise<void> {
  const database = await postgres.newDatabase("foyer");
  const servers = new Map<Contender, Server>();
  const measureOf = async (row: RowName, contender: Contender): Promise<Measure | undefined> => {
    const prepare = contender.works[row];
    if (!prepare) {
      return undefined;
    }
    const server = servers.get(contender) ?? (await startServer(contender.launch));
    servers.set(contender, server);
    return throughput(server.url, await prepare(server.url), ROWS[row].connections);
  };
  const isAlone = wanted.length === 1;
  const ours = await foyer(ACCOUNTS, database);
  // Alone, a row has no time for its yardstick on both databases.
  const lite = isAlone ? undefined : await foyer(ACCOUNTS);
  const theirs = await betterAuth(ACCOUNTS, await postgres.newDatabase("better_auth"));
  const [koa, library] = [bareKoa(ACCOUNTS, database), bareOidcProvider()];

  async function limitOf(row: RowName): Promise<Measure | undefined> {
    if (row.endsWith("login")) {
      return bareArgon2();
    }
    return row === "jwt-access-token"
      ? bareRs256()
      : measureOf(row, row === "check" ? koa : library);
  }

  const measures: Record<string, Measure | undefined> = {};
  for (const row of new Set(wanted.flatMap((one) => [...ownYardsticksOf(one), one]))) {
    const isWanted = wanted.includes(row);
    const [onPostgres, onSqlite, ofTheirs, limit] = await Promise.all([
      measureOf(row, ours),
      lite && measureOf(row, lite),
      isWanted ? measureOf(row, theirs) : undefined,
      isWanted ? limitOf(row) : undefined,
    ]);
    measures[`${row} postgres`] = onPostgres;
    measures[`${row} sqlite`] = onSqlite;
    measures[`${row} better-auth`] = ofTheirs;
    measures[`${row} limit`] = limit;
  }
  const present = Object.entries(measures).filter(([, measure]) => measure !== undefined);
  const seconds = isAlone ? SECONDS_ALONE : undefined;
  const rates = (await inTurns(Object.fromEntries(present) as never, seconds)) as Rates;
  await Promise.all([...servers.values()].map((server) => server.stop()));

  const columns: Column[] = ["postgres", "sqlite", "better-auth", "limit"];
  printTable(
    ["A second", "Foyer, PostgreSQL", "Foyer, SQLite", "better-auth", "Limit"],
    wanted.map((row) => [ROWS[row].label, ...columns.map((column) => rates[`${row} ${column}`])]),
  );
  printTargets(wanted.flatMap((row) => targetsOf(row, rates)));
}

function ownYardsticksOf(row: RowName): RowName[] {
  return (["check", "login"] as const).filter((one) => ROWS[row].atLeast?.[one]);
}

/** They are for PostgreSQL, and a login's limit for both databases. */
function targetsOf(row: RowName, rates: Rates): Target[] {
  const { label, atLeast: targets = {} } = ROWS[row];
  return (Object.entries(targets) as [Yardstick, number][]).flatMap(([yardstick, atLeast]) => {
    const name = `${label} to ${YARDSTICKS[yardstick]}`;
    const isOwn = yardstick === "check" || yardstick === "login";
    const base =
      rates[isOwn ? (`${yardstick} postgres` as const) : (`${row} ${yardstick}` as const)];
    const onSqlite = row === "login" && yardstick === "limit" && rates["login sqlite"];
    return [
      { name, ratio: rates[`${row} postgres`] / base, atLeast },
      ...(onSqlite ? [{ name: `${name}, on SQLite`, ratio: onSqlite / base, atLeast }] : []),
    ];
  });
}
