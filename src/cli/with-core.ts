import type { Core } from "../core/core.ts";
import { existingSqliteFile } from "../core/move-installation.ts";
import { closeCore, openCore } from "../core/open-core.ts";
import { systemClock } from "../platform/clock.ts";
import { createLog, type Log } from "../platform/log.ts";
import { loadSettings } from "../platform/settings/settings.ts";

/** Standard output is left to the command's result. */
export function commandLog(): Log {
  return createLog("warn", process.stderr);
}

/** As `withCore`, for a command that makes no sense on a new database. */
export function withExistingCore(work: (core: Core) => Promise<void>): Promise<void> {
  const { storage } = loadSettings(process.env, process.cwd());
  if (storage.kind === "sqlite") {
    existingSqliteFile(storage.folder, storage.secret);
  }
  return withCore(work);
}

/** Runs a command on the server's database. */
export async function withCore(work: (core: Core) => Promise<void>): Promise<void> {
  const settings = loadSettings(process.env, process.cwd());
  const core = await openCore(
    // Only the server changes the secret: a command would do it under nodes that are running.
    { ...settings, previousSecret: undefined },
    commandLog(),
    systemClock,
  );
  try {
    await work(core);
  } finally {
    await closeCore(core);
  }
}
