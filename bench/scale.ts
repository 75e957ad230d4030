import { ADMIN, foyer } from "./contenders/foyer.ts";
import type { Work } from "./load.ts";
import { printTable, printTargets, type Target } from "./report.ts";
import { forEach, inTurns, throughput } from "./rounds.ts";
import { ROWS } from "./rows.ts";
import { LARGE, PASSWORD, SIZES_HEADER, SMALL } from "./scene.ts";
import { type Server, startServer } from "./server-process.ts";

const WORKS = [
  ["Logins", "login", ROWS.login.connections],
  ["Token checks", "check", ROWS.check.connections],
  ["Pages of accounts", "page", 4],
  ["Console lists", "list", 4],
  ["Console searches", "search", 4],
  ["Console searches that match all", "broadSearch", 4],
  ["Pages of the audit log", "audit", 4],
] as const;

type Installation = Server & Record<(typeof WORKS)[number][1], Work>;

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

  printTable(SIZES_HEADER, rows);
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
  const page: Work = () => ({
    path: "/account?size=50&sort=-created",
    headers: { authorization: `Bearer ${token}` },
    check: ({ body }) => body.startsWith(`{"count":50,"total":${accounts + 1},`),
  });
  const cookie = await signInToConsole(server);
  const consolePage =
    (path: () => string, rows: number): Work =>
    () => ({
      path: path(),
      headers: { cookie },
      check: ({ body }) => body.split("<time ").length - 1 === rows,
    });
  // From the upper half, where no name begins another.
  const anyName = (): string => `user${Math.floor((accounts / 2) * (1 + Math.random()))}`;
  return {
    ...server,
    login: await contender.works.login(server.url),
    check: await contender.works.check(server.url),
    page,
    list: consolePage(() => "/admin/accounts", 50),
    search: consolePage(() => `/admin/accounts?q=${anyName()}`, 1),
    broadSearch: consolePage(() => "/admin/accounts?q=example.com", 50),
    audit: consolePage(() => "/admin/audit?clientID=shop", 50),
  };
}

export async function signInToConsole({ url }: Server): Promise<string> {
  const csrf = "x".repeat(43);
  const { headers } = await fetch(`${url}/auth/login?clientID=foyer:self`, {
    method: "POST",
    redirect: "manual",
    headers: { cookie: `foyer_csrf=${csrf}` },
    body: new URLSearchParams({ foyer_csrf: csrf, email: ADMIN, password: PASSWORD }),
  });
  return headers
    .getSetCookie()
    .map((line) => line.split(";")[0])
    .join("; ");
}
