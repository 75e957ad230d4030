import { setTimeout as sleep } from "node:timers/promises";
import { betterAuth } from "./contenders/better-auth.ts";
import type { Contender } from "./contenders/contender.ts";
import { foyer } from "./contenders/foyer.ts";
import { load, p99, type Work } from "./load.ts";
import type { Postgres } from "./postgres.ts";
import { printTable, printTargets } from "./report.ts";
import { forEach, inTurns, type Measure } from "./rounds.ts";
import { ROWS, type RowName } from "./rows.ts";
import { ACCOUNTS } from "./scene.ts";
import { type Launch, type Server, startServer } from "./server-process.ts";

const FLOOD_CONNECTIONS = 64;
const BYSTANDERS_PER_SECOND = 50;

/** What both servers have. */
const LOAD: RowName[] = ["check", "code-flow", "userinfo", "introspection", "client-credentials"];

/** The time to start, the memory, and the wait of other requests in a flood of logins. */
export async function footprint(postgres: Postgres): Promise<void> {
  const all = {
    ours: await foyer(ACCOUNTS, await postgres.newDatabase("footprint")),
    lite: await foyer(ACCOUNTS),
    theirs: await betterAuth(ACCOUNTS, await postgres.newDatabase("footprint_better_auth")),
  };
  const launches = { ours: all.ours.launch, lite: all.lite.launch, theirs: all.theirs.plainLaunch };
  const start = await inTurns(forEach(launches, timeToFirstAnswer));
  const atRest = await memoryAtRest(launches);

  const servers = await startAll(forEach(all, ({ launch }) => launch));
  const afterLoad = forEach(all, () => 0);
  type Name = keyof typeof all;
  const noteMemory = (name: Name): void => {
    afterLoad[name] = Math.max(afterLoad[name], servers[name].megabytes());
  };
  const workOf = async (name: Name, row: RowName): Promise<Work> =>
    (all[name] as Contender<RowName>).works[row](servers[name].url);

  for (const name of Object.keys(all) as Name[]) {
    for (const row of LOAD) {
      const pace = { connections: ROWS[row].connections, seconds: 3 };
      await load(servers[name].url, await workOf(name, row), pace);
      noteMemory(name);
    }
  }
  const inFlood =
    (name: Name, row: RowName): Measure =>
    async (seconds) => {
      const { url } = servers[name];
      const [work, login] = [await workOf(name, row), await workOf(name, "login")];
      const [wait] = await Promise.all([
        sleep(500).then(() => p99(url, work, BYSTANDERS_PER_SECOND, seconds)),
        load(url, login, { connections: FLOOD_CONNECTIONS, seconds: seconds + 1 }),
      ]);
      noteMemory(name);
      return wait;
    };
  const check = await inTurns(forEach(all, (_, name) => inFlood(name, "check")));
  const page = await inTurns({ ours: inFlood("ours", "page"), lite: inFlood("lite", "page") });
  await Promise.all(Object.values(servers).map((server) => server.stop()));

  printTable(
    ["", "Foyer, PostgreSQL", "Foyer, SQLite", "better-auth"],
    [
      ["Time to first answer, ms", ...Object.values(start)],
      ["Memory at rest, MB", ...Object.values(atRest)],
      ["Memory after load, MB", ...Object.values(afterLoad)],
      ["p99 of a check in a flood of logins, ms", ...Object.values(check)],
      ["p99 of the sign-in page in that flood, ms", ...Object.values(page), undefined],
    ],
  );
  const share = ({ ours, theirs }: Record<Name, number>): number => ours / theirs;
  printTargets([
    { name: "Time to first answer to better-auth", ratio: share(start), atMost: 0.6 },
    { name: "Memory at rest to better-auth", ratio: share(atRest), atMost: 0.85 },
    { name: "Memory after load to better-auth", ratio: share(afterLoad), atMost: 0.7 },
    { name: "p99 of a check to better-auth's", ratio: share(check), atMost: 0.1 },
    {
      name: "p99 of the page to better-auth's check",
      ratio: page.ours / check.theirs,
      atMost: 0.1,
    },
  ]);
}

function timeToFirstAnswer(launch: Launch): Measure {
  return async () => {
    const server = await startServer(launch);
    await server.stop();
    return server.startMs;
  };
}

async function startAll<Name extends string>(
  launches: Record<Name, Launch>,
): Promise<Record<Name, Server>> {
  const servers = {} as Record<Name, Server>;
  for (const name of Object.keys(launches) as Name[]) {
    servers[name] = await startServer(launches[name]);
  }
  return servers;
}

async function memoryAtRest<Name extends string>(
  launches: Record<Name, Launch>,
): Promise<Record<Name, number>> {
  const servers = await startAll(launches);
  await sleep(5000);
  const megabytes = forEach(servers, (server) => server.megabytes());
  await Promise.all(Object.values<Server>(servers).map((server) => server.stop()));
  return megabytes;
}
