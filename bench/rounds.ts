import { cpus } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { load, percentile, type Work } from "./load.ts";

const SECONDS = 3;

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

export type Measure = (seconds: number) => Promise<number>;

export function throughput(url: string, work: Work, connections: number): Measure {
  return async (seconds) => (await load(url, work, { connections, seconds })).perSecond;
}

/**
 * The median of each measurement. They take turns, so that a machine whose speed drifts treats
 * all alike; a first turn warms up, and is thrown away.
 */
export async function inTurns<Name extends string>(
  measurements: Record<Name, Measure>,
  seconds: number = SECONDS,
): Promise<Record<Name, number>> {
  const names = Object.keys(measurements) as Name[];
  const results = new Map(names.map((name) => [name, [] as number[]]));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const name of names) {
      const result = await measurements[name](Number(process.env.BENCH_SECONDS ?? seconds));
      results.get(name)?.push(result);
      await machineAtRest();
    }
  }
  const medians = names.map((name) => [name, percentile(results.get(name)?.slice(1) ?? [], 0.5)]);
  return Object.fromEntries(medians);
}

/** Requests that were cut off are still being worked on, and would slow the next contender. */
export async function machineAtRest(): Promise<void> {
  const WINDOW = 100;
  const idleTime = (): number => cpus().reduce((sum, { times }) => sum + times.idle, 0);
  for (let tries = 0; tries < 50; tries++) {
    const before = idleTime();
    await sleep(WINDOW);
    if (idleTime() - before > 0.8 * WINDOW * cpus().length) {
      return;
    }
  }
}

export function forEach<Name extends string, Item, Result>(
  items: Record<Name, Item>,
  convert: (item: Item, name: Name) => Result,
): Record<Name, Result> {
  const entries = (Object.keys(items) as Name[]).map((name) => [name, convert(items[name], name)]);
  return Object.fromEntries(entries);
}
