import type { Clock } from "../platform/clock.ts";
import { openStorage } from "../platform/database/open-storage.ts";
import type { Log } from "../platform/log.ts";
import type { Settings } from "../platform/settings/settings.ts";
import { createWakeUp } from "../platform/wake-up.ts";
import { clientWarnings } from "./clients/client-warnings.ts";
import { loadFileClients } from "./clients/clients-file.ts";
import type { Core } from "./core.ts";
import { openKeyring } from "./keys/keyring.ts";
import { createPasswordHasher } from "./passwords/hasher.ts";
import { createRateLimits } from "./rate-limits/rate-limits.ts";

/** Reads the clients, migrates the database and unlocks the keys, for the server or a command. */
export async function openCore(settings: Settings, log: Log, clock: Clock): Promise<Core> {
  const fileClients = loadFileClients(settings);
  const { db, vault } = await openStorage(settings.storage, log);
  try {
    return {
      settings,
      clock,
      log,
      db,
      vault,
      keyring: await openKeyring(db, vault, clock),
      hasher: createPasswordHasher(settings.argon2),
      rateLimits: createRateLimits(settings.rateLimit),
      mailQueued: createWakeUp(),
      fileClients,
    };
  } catch (error) {
    await db.destroy();
    throw error;
  }
}

export function closeCore(core: Core): Promise<void> {
  return core.db.destroy();
}

/** What is allowed, but probably not what the operator meant. */
export function configurationWarnings({ settings, fileClients }: Core): string[] {
  const clients = [...fileClients.values()];
  return [
    ...settings.warnings,
    ...clients.flatMap((client) => clientWarnings(client, settings.url)),
  ];
}
