import { cpus } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { percentile } from "./load.ts";

export const SECONDS = Number(process.env.BENCH_SECONDS ?? 4);

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

/**
 * The median of each measurement. They take turns, so that a machine whose speed drifts treats
 * all alike; a first turn warms up, and is thrown away.
 */
export async function inTurns<Name extends string>(
  measurements: Record<Name, (seconds: number) => Promise<number>>,
): Promise<Record<Name, number>> {
  const names = Object.keys(measurements) as Name[];
  const results = new Map(names.map((name) => [name, [] as number[]]));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const name of names) {
      results.get(name)?.push(await measurements[name](SECONDS));
      await machineAtRest();
    }
  }
  const medians = names.map((name) => [name, percentile(results.get(name)?.slice(1) ?? [], 0.5)]);
  return Object.fromEntries(medians);
}

/** Requests that were cut off are still being worked on, and would slow the next contender. */
async function machineAtRest(): Promise<void> {
  const WINDOW = 250;
  const idleTime = (): number => cpus().reduce((sum, { times }) => sum + times.idle, 0);
  for (let tries = 0; tries < 60; tries++) {
    const before = idleTime();
    await sleep(WINDOW);
    if (idleTime() - before > 0.85 * WINDOW * cpus().length) {
      return;
    }
  }
}
