import type { Clock } from "../platform/clock.ts";
import { openStorage } from "../platform/database/open-storage.ts";
import type { Log } from "../platform/log.ts";
import type { Settings } from "../platform/settings/settings.ts";
import { createWakeUp } from "../platform/wake-up.ts";
import type { Core } from "./core.ts";
import { changeSecret } from "./features/installation/change-secret.ts";
import { createQuickIssuer } from "./flows/authorization/batch-writer.ts";
import { loadFileClients } from "./services/clients/clients-file.ts";
import { createPasswordHasher } from "./services/hashing/hasher.ts";
import { openKeyring } from "./services/keys/keyring.ts";
import { ensureSigningKey } from "./services/keys/manage-keys.ts";
import { createRateLimits } from "./services/throttle/rate-limits.ts";
import { createTokenFinder } from "./services/tokens/token-finder.ts";

/** Reads the clients, migrates the database and unlocks the keys, for the server or a command. */
export async function openCore(settings: Settings, log: Log, clock: Clock): Promise<Core> {
  const fileClients = loadFileClients(settings);
  const { db, vault } = await openStorage(settings.storage, log);
  try {
    if (settings.previousSecret && (await changeSecret(db, settings.previousSecret, vault))) {
      log.warn("The database is now under FOYER_SECRET; remove FOYER_PREVIOUS_SECRET");
    }
    await ensureSigningKey({ db, vault, clock });
    const keyring = await openKeyring(db, vault);
    const hasher = createPasswordHasher(settings.argon2);
    return {
      settings,
      clock,
      log,
      db,
      vault,
      keyring,
      hasher,
      findAccessToken: createTokenFinder(db),
      issueQuickly: createQuickIssuer({ settings, db, keyring, hasher }),
      rateLimits: createRateLimits(settings.rateLimit),
      mailQueued: createWakeUp(),
      fileClients,
    };
  } catch (error) {
    await db.destroy();
    throw error;
  }
}

export async function closeCore(core: Core): Promise<void> {
  await core.hasher.close();
  await core.db.destroy();
}
