import type { Core } from "../core/core.ts";
import { closeCore, openCore } from "../core/open-core.ts";
import { systemClock } from "../platform/clock.ts";
import { createLog, type Log } from "../platform/log.ts";
import { loadSettings } from "../platform/settings/settings.ts";

/** Standard output is left to the command's result. */
export function commandLog(): Log {
  return createLog("warn", process.stderr);
}

/** Runs a command on the server's database. */
export async function withCore(work: (core: Core) => Promise<void>): Promise<void> {
  const settings = loadSettings(process.env, process.cwd());
  const core = await openCore(settings, commandLog(), systemClock);
  try {
    await work(core);
  } finally {
    await closeCore(core);
  }
}
