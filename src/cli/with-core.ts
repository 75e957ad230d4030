import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Core } from "../core/core.ts";
import { existingSqliteFile, hasDatabase } from "../core/features/installation/find-database.ts";
import { loadStartSettings } from "../core/features/installation/peek-settings.ts";
import { findLocalPort } from "../core/features/installation/served-url.ts";
import { FOR_A_COMMAND, FOR_EXISTING_DATA } from "../core/features/installation/upgrade.ts";
import { closeCore, openCore } from "../core/open-core.ts";
import { systemClock } from "../platform/clock.ts";
import { createLog, type Log } from "../platform/log.ts";
import { packageFile } from "../platform/package-files.ts";
import type { Environment, Settings } from "../platform/settings/settings.ts";
import { beforeFatalSignal } from "../platform/whole-file.ts";

type Work = (core: Core) => Promise<void>;

/** Standard output is left to the command's result. */
export function commandLog(): Log {
  return createLog("warn", {
    write: (line: string): void => console.error(`foyer: ${JSON.parse(line).msg}`),
  });
}

/** From the environment and the working folder. */
export function commandSettings(overrides: Environment = {}): Promise<Settings> {
  return loadStartSettings({ ...process.env, ...overrides }, process.cwd(), commandLog());
}

/**
 * For a command that prints or compares Foyer's URL. `serve --port` leaves no setting behind, so
 * unless one names the URL or the port, the port is the one that the server last used.
 */
export async function settingsAsServed(): Promise<Settings> {
  const settings = await commandSettings();
  const isNamed = ["FOYER_URL", "PORT"].some((name) => settings.sources.environment.has(name));
  const port = isNamed ? undefined : await findLocalPort(settings, commandLog());
  if (!port) {
    return settings;
  }
  const served = await commandSettings({ PORT: port });
  // For the doctor, which says where each setting comes from.
  const environment = new Map(served.sources.environment).set("PORT", {
    value: port,
    place: "the server's last start",
  });
  return { ...served, sources: { ...served.sources, environment } };
}

/** Runs a command on the server's database. */
export async function withCore(work: Work, load = commandSettings): Promise<void> {
  return runWith(await load(), work);
}

/** As `withCore`, for a command that makes no sense on a new database. */
export async function withExistingCore(work: Work, load = commandSettings): Promise<void> {
  const settings = await load();
  const { storage } = settings;
  if (storage.kind === "sqlite") {
    existingSqliteFile(storage.folder, storage.secret);
  }
  return runWith(settings, work, FOR_EXISTING_DATA);
}

/** As `withCore`, without the clients file, which the command's own output may be about to replace. */
export async function withStoredClients(work: Work): Promise<void> {
  return runWith({ ...(await commandSettings()), clientsFile: packageFile("clients.json") }, work);
}

/** As `withCore`, for a dry run. Where there is no database yet, a throwaway one stands in. */
export async function withUntouchedCore(work: Work): Promise<void> {
  const settings = await commandSettings();
  if (await hasDatabase(settings, commandLog())) {
    return runWith(settings, work);
  }
  const folder = mkdtempSync(join(tmpdir(), "foyer-dry-run-"));
  const storage = { kind: "sqlite", folder, secret: undefined } as const;
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const callOff = beforeFatalSignal(remove);
  return runWith({ ...settings, storage }, work).finally(() => {
    callOff();
    remove();
  });
}

async function runWith(settings: Settings, work: Work, opening = FOR_A_COMMAND): Promise<void> {
  // Only the server changes the secret: a command would do it under nodes that are running.
  const core = await openCore(
    { ...settings, previousSecret: undefined },
    commandLog(),
    systemClock,
    opening,
  );
  try {
    await work(core);
  } finally {
    await closeCore(core);
  }
}
