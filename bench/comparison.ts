import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { hash, verify } from "@node-rs/argon2";
import { bareKoa, betterAuth, type Contender, foyer } from "./contenders.ts";
import { load, p99, type Work } from "./load.ts";
import { printTable, printTargets } from "./report.ts";
import { inTurns } from "./rounds.ts";
import { ARGON2, PASSWORD } from "./scene.ts";
import { type Server, startServer } from "./server-process.ts";

const ACCOUNTS = 10_000;

export const CONNECTIONS = { login: 16, check: 64, flood: 64 };

const BYSTANDERS_PER_SECOND = 50;

const signInPage: Work = {
  next: () => ({ method: "GET", path: "/auth/login?clientID=shop" }),
  isSuccess: (body) => body.includes("<form"),
};

type Measure = (seconds: number) => Promise<number>;
type Running = Contender & Server;

export function throughput(url: string, work: Work, connections: number): Measure {
  return (seconds) => load(url, work, { connections, seconds });
}

export async function compare(newDatabase: (name: string) => Promise<string>): Promise<void> {
  const foyersDatabase = await newDatabase("foyer");
  const contenders = {
    ours: await foyer(ACCOUNTS, foyersDatabase),
    lite: await foyer(ACCOUNTS),
    theirs: await betterAuth(ACCOUNTS, await newDatabase("better_auth")),
  };
  const start = await inTurns(forEach(contenders, timeToFirstAnswer));

  const run = async (one: Contender): Promise<Running> => ({
    ...one,
    ...(await startServer(one.launch)),
  });
  const all = {
    ours: await run(contenders.ours),
    lite: await run(contenders.lite),
    theirs: await run(contenders.theirs),
  };
  const bare = bareKoa(ACCOUNTS, foyersDatabase);
  const koa = await startServer(bare.launch);
  await sleep(5000);
  const atRest = forEach(all, (one) => one.megabytes());

  const logins = await inTurns({
    ...forEach(all, (one) => throughput(one.url, one.login, CONNECTIONS.login)),
    oursOpaque: opaqueLogins(all.ours),
    liteOpaque: opaqueLogins(all.lite),
    limit: bareArgon2,
  });
  const checks = await inTurns({
    ...forEach(all, (one) => throughput(one.url, one.check, CONNECTIONS.check)),
    limit: throughput(koa.url, bare.check, CONNECTIONS.check),
  });
  const afterLoad = forEach(all, () => 0);
  const inFlood = await inTurns(
    forEach(
      all,
      (one, name): Measure =>
        async (seconds) => {
          const latency = await p99InFlood(one, one.check)(seconds);
          afterLoad[name] = Math.max(afterLoad[name], one.megabytes());
          return latency;
        },
    ),
  );
  const page = await inTurns({
    ours: p99InFlood(all.ours, signInPage),
    lite: p99InFlood(all.lite, signInPage),
  });
  await Promise.all([koa, ...Object.values(all)].map((server) => server.stop()));

  const row = (name: string, of: Partial<typeof logins>): (string | number | undefined)[] => [
    name,
    of.ours,
    of.lite,
    of.theirs,
    of.limit,
  ];
  printTable(
    ["", "Foyer, PostgreSQL", "Foyer, SQLite", "better-auth", "Limit"],
    [
      row("Logins a second", logins),
      row("Logins a second, with an opaque token", {
        ours: logins.oursOpaque,
        lite: logins.liteOpaque,
      }),
      row("Token checks a second", checks),
      row("p99 of a check in the flood, ms", inFlood),
      row("p99 of the sign-in page in the flood, ms", page),
      row("Time to first answer, ms", start),
      row("Memory at rest, MB", atRest),
      row("Memory after load, MB", afterLoad),
    ],
  );
  printTargets([
    { name: "Logins to the limit", ratio: logins.ours / logins.limit, atLeast: 0.8 },
    { name: "Logins to better-auth", ratio: logins.ours / logins.theirs, atLeast: 1.35 },
    {
      name: "Logins with an opaque token to the limit",
      ratio: logins.oursOpaque / logins.limit,
      atLeast: 0.8,
    },
    {
      name: "Logins with an opaque token to better-auth",
      ratio: logins.oursOpaque / logins.theirs,
      atLeast: 1.35,
    },
    { name: "Checks to the limit", ratio: checks.ours / checks.limit, atLeast: 0.7 },
    { name: "Checks to better-auth", ratio: checks.ours / checks.theirs, atLeast: 12 },
    { name: "p99 of a check to better-auth's", ratio: inFlood.ours / inFlood.theirs, atMost: 0.1 },
    {
      name: "p99 of the page to better-auth's check",
      ratio: page.ours / inFlood.theirs,
      atMost: 0.1,
    },
    { name: "Time to first answer to better-auth", ratio: start.ours / start.theirs, atMost: 0.8 },
    { name: "Memory at rest to better-auth", ratio: atRest.ours / atRest.theirs, atMost: 1 },
    {
      name: "Memory after load to better-auth",
      ratio: afterLoad.ours / afterLoad.theirs,
      atMost: 1,
    },
  ]);
}

export function forEach<Name extends string, Item, Result>(
  items: Record<Name, Item>,
  convert: (item: Item, name: Name) => Result,
): Record<Name, Result> {
  const entries = (Object.keys(items) as Name[]).map((name) => [name, convert(items[name], name)]);
  return Object.fromEntries(entries);
}

function opaqueLogins({ url, login, opaqueLogin = login }: Running): Measure {
  return throughput(url, opaqueLogin, CONNECTIONS.login);
}

function timeToFirstAnswer({ launch }: Contender): Measure {
  return async () => {
    const server = await startServer(launch);
    await server.stop();
    return server.startMs;
  };
}

async function bareArgon2(seconds: number): Promise<number> {
  const stored = await hash(PASSWORD, ARGON2);
  const startedAt = performance.now();
  let verified = 0;

  const callers = Array.from({ length: availableParallelism() }, async () => {
    while (performance.now() - startedAt < seconds * 1000) {
      if (await verify(stored, PASSWORD)) {
        verified++;
      }
    }
  });
  await Promise.all(callers);
  return verified / ((performance.now() - startedAt) / 1000);
}

function p99InFlood({ url, login }: Running, work: Work): Measure {
  return async (seconds) => {
    const [bystander] = await Promise.all([
      sleep(500).then(() => p99(url, work, BYSTANDERS_PER_SECOND, seconds)),
      load(url, login, { connections: CONNECTIONS.flood, seconds: seconds + 1 }),
    ]);
    return bystander;
  };
}
