import type { Core } from "../core/core.ts";
import { closeCore, openCore } from "../core/open-core.ts";
import { systemClock } from "../platform/clock.ts";
import { createLog } from "../platform/log.ts";
import { loadSettings } from "../platform/settings/settings.ts";

/** Runs a command on the server's database. Standard output is left to the command's result. */
export async function withCore(work: (core: Core) => Promise<void>): Promise<void> {
  const settings = loadSettings(process.env, process.cwd());
  const core = await openCore(settings, createLog("warn", process.stderr), systemClock);
  try {
    await work(core);
  } finally {
    await closeCore(core);
  }
}
