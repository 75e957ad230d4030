import { setTimeout as sleep } from "node:timers/promises";
import { MINUTE } from "../../../platform/clock.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import type { Core } from "../../core.ts";
import { keepDailyCounts } from "../../services/audit/daily-counts.ts";
import { deleteBatch } from "./sweep-store.ts";

const ROWS_AT_ONCE = 500;
const PAUSE_BETWEEN_BATCHES = 50;
const PAUSE_BETWEEN_SWEEPS = 10 * MINUTE;

/** In small batches, so that no request waits long. Any number of nodes may sweep at once. */
export async function sweep(core: Core, signal?: AbortSignal): Promise<number> {
  await sleep(PAUSE_BETWEEN_BATCHES, undefined, { signal });
  // Before the events go that they are counted from.
  await keepDailyCounts(core);
  let total = 0;
  for (const table of core.tables) {
    for (const rule of table.retention ?? []) {
      let deleted: number;
      do {
        await sleep(PAUSE_BETWEEN_BATCHES, undefined, { signal });
        deleted = await deleteBatch(core, table, rule, ROWS_AT_ONCE);
        total += deleted;
      } while (deleted === ROWS_AT_ONCE);
    }
  }
  return total;
}

export function startSweeping(core: Core): { stop(): Promise<void> } {
  const stopping = new AbortController();
  const { signal } = stopping;

  async function run(): Promise<void> {
    while (!signal.aborted) {
      await sweep(core, signal).then(
        (rows) => core.log.debug(`Swept ${rows} expired rows`),
        (error) => signal.aborted || core.log.warn(`Could not sweep: ${causeOf(error)}`),
      );
      await sleep(PAUSE_BETWEEN_SWEEPS, undefined, { signal }).catch(() => undefined);
    }
  }

  const running = run();
  return {
    stop(): Promise<void> {
      stopping.abort();
      return running;
    },
  };
}
