import { foyer } from "./contenders/foyer.ts";
import { load, percentile, type Work } from "./load.ts";
import type { Postgres } from "./postgres.ts";
import { processorTime } from "./processor-time.ts";
import { printTable } from "./report.ts";
import { inTurns, machineAtRest, throughput } from "./rounds.ts";
import { ROW_NAMES, ROWS, type RowName } from "./rows.ts";
import { ACCOUNTS } from "./scene.ts";
import { type Server, startServer } from "./server-process.ts";

const ON_TWO_NODES: RowName[] = ["login", "check", "forward-auth", "userinfo", "code-flow"];

const WARM_UP = 5;
const SECONDS = 2;

/** Of one piece of work. */
interface Cost {
  /** Processor time, in microseconds. */
  node: number;
  database: number;
  /** Of PostgreSQL's write-ahead log. */
  bytes: number;
}

/** What each kind of request costs a node and PostgreSQL, and what a second node adds. */
export async function nodes(postgres: Postgres): Promise<void> {
  const { launch, works } = await foyer(ACCOUNTS, await postgres.newDatabase("nodes"));
  const first = await startServer(launch);

  const costs: (string | number)[][] = [];
  for (const row of ROW_NAMES) {
    const { label, connections } = ROWS[row];
    const work = await works[row](first.url);
    await load(first.url, work, { connections, seconds: WARM_UP });
    const busy = await medianOf(() => costOf(postgres, first, work, connections));
    const alone = await medianOf(() => costOf(postgres, first, work, 1));
    costs.push([label, busy.node, busy.database, alone.database, alone.bytes]);
  }
  printTable(
    ["Each costs", "Node, µs", "PostgreSQL, µs", "PostgreSQL, alone, µs", "WAL, bytes"],
    costs,
  );

  const second = await startServer(launch);
  const rates: (string | number)[][] = [];
  for (const row of ON_TWO_NODES) {
    const { label, connections } = ROWS[row];
    // The tokens are from the first node, and are taken at both.
    const work = await works[row](first.url);
    const onBoth = async (seconds: number): Promise<number> => {
      const halves = [first, second].map(({ url }) => throughput(url, work, connections / 2));
      return (await Promise.all(halves.map((half) => half(seconds)))).reduce((a, b) => a + b);
    };
    const { one, two } = await inTurns({
      one: throughput(first.url, work, connections),
      two: onBoth,
    });
    rates.push([label, one, two, two / one]);
  }
  await Promise.all([first.stop(), second.stop()]);
  printTable(["A second", "One node", "Two nodes", "Ratio"], rates);
}

async function medianOf(measure: () => Promise<Cost>): Promise<Cost> {
  const costs = [await measure(), await measure(), await measure()];
  const median = (name: keyof Cost): number =>
    percentile(
      costs.map((cost) => cost[name]),
      0.5,
    );
  return { node: median("node"), database: median("database"), bytes: median("bytes") };
}

async function costOf(
  postgres: Postgres,
  { url, pid }: Server,
  work: Work,
  connections: number,
): Promise<Cost> {
  await machineAtRest();
  const before = { ...(await postgres.spent()), node: processorTime(pid) };
  const { count } = await load(url, work, { connections, seconds: SECONDS });
  const after = { ...(await postgres.spent()), node: processorTime(pid) };
  return {
    node: ((after.node - before.node) * 1000) / count,
    database: ((after.time - before.time) * 1000) / count,
    bytes: (after.bytes - before.bytes) / count,
  };
}
