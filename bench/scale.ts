import { CONNECTIONS, forEach, throughput } from "./comparison.ts";
import { ADMIN, type Contender, foyer } from "./contenders.ts";
import type { Work } from "./load.ts";
import { printTable, printTargets, type Target } from "./report.ts";
import { inTurns } from "./rounds.ts";
import { PASSWORD } from "./scene.ts";
import { type Server, startServer } from "./server-process.ts";

const SMALL = 100_000;
const LARGE = 1_000_000;

const WORKS = [
  ["Logins", "login", CONNECTIONS.login],
  ["Token checks", "check", CONNECTIONS.check],
  ["Pages of accounts", "page", 4],
] as const;

type Installation = Contender & Server & { page: Work };

export async function scale(newDatabase: (name: string) => Promise<string>): Promise<void> {
  const all = {
    small: await install(SMALL, await newDatabase("small")),
    large: await install(LARGE, await newDatabase("large")),
    smallLite: await install(SMALL),
    largeLite: await install(LARGE),
  };
  const rows: (string | number)[][] = [];
  const targets: Target[] = [];
  for (const [name, work, connections] of WORKS) {
    const rates = await inTurns(forEach(all, (one) => throughput(one.url, one[work], connections)));
    rows.push([`${name} a second`, ...Object.values(rates)]);
    const ratio = Math.max(rates.small, rates.large) / Math.min(rates.small, rates.large);
    targets.push({ name: `${name} on PostgreSQL, faster size to slower`, ratio, atMost: 1.2 });
  }
  await Promise.all(Object.values(all).map((server) => server.stop()));

  printTable(
    ["", "PostgreSQL, 100,000", "PostgreSQL, 1,000,000", "SQLite, 100,000", "SQLite, 1,000,000"],
    rows,
  );
  printTargets(targets);
}

async function install(accounts: number, postgresUrl?: string): Promise<Installation> {
  const contender = await foyer(accounts, postgresUrl);
  const server = await startServer(contender.launch);
  const signedIn = await fetch(`${server.url}/auth/login?clientID=rest`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ email: ADMIN, password: PASSWORD }),
  });
  const { token } = (await signedIn.json()) as { token: string };
  const page: Work = {
    next: () => ({
      method: "GET",
      path: "/account?size=50&sort=-created",
      headers: { authorization: `Bearer ${token}` },
    }),
    isSuccess: (body) => body.startsWith(`{"count":50,"total":${accounts + 1},`),
  };
  return { ...contender, ...server, page };
}
