import { inspectStorage } from "../../../platform/database/open-storage.ts";
import type { Log } from "../../../platform/log.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import { UnreadableFile } from "../../../platform/read-bytes.ts";
import { createVault } from "../../../platform/secrets.ts";
import { SettingError } from "../../../platform/settings/setting-error.ts";
import {
  type Environment,
  loadSettings,
  loadStorage,
  type Settings,
  withStored,
} from "../../../platform/settings/settings.ts";
import { NOTHING_STORED, type StoredSettings } from "../../../platform/settings/stored.ts";
import { loadFileClients } from "../../services/clients/clients-file.ts";
import { findOpeningSecret } from "../../services/keys/check-secret.ts";
import { findStoredSettings } from "../../services/settings-store.ts";

// A mistake in the environment or the clients file stops a start before the database is made or migrated.
// But what looks like one may be completed by the console's settings, so those are then looked up first.

/** Changes nothing. A database that is not there, or has no settings yet, holds none. */
export async function peekAtStored(
  { storage, previousSecret }: Pick<Settings, "storage" | "previousSecret">,
  log: Log,
): Promise<StoredSettings> {
  const found = await inspectStorage(storage, log);
  try {
    if (!found || !(await found.db.schema.hasTable("settings_version"))) {
      return NOTHING_STORED;
    }
    const isUnderPrevious =
      previousSecret && (await findOpeningSecret(found, previousSecret)) === "previous";
    const vault = isUnderPrevious ? createVault(previousSecret) : found.vault;
    return await findStoredSettings({ db: found.db, vault });
  } finally {
    await found?.db.destroy();
  }
}

/** The settings to open a core with. `openCore` adds the stored ones in any case. */
export async function loadStartSettings(
  environment: Environment,
  folder: string,
  log: Log,
): Promise<Settings> {
  try {
    return loadSettings(environment, folder);
  } catch (error) {
    if (!(error instanceof SettingError)) {
      throw error;
    }
    const stored = await peekAtStored(loadStorage(environment, folder), log).catch((cause) => {
      throw new SettingError(
        error.setting,
        `${error.message} (the console's settings could not be read: ${causeOf(cause)})`,
      );
    });
    return loadSettings(environment, folder, stored);
  }
}

/** The file may turn off a provider that was added in the console. */
export async function loadStartClients(
  settings: Settings,
  log: Log,
): Promise<ReturnType<typeof loadFileClients>> {
  try {
    return loadFileClients(settings);
  } catch (error) {
    if (error instanceof UnreadableFile) {
      throw error;
    }
    const stored = await peekAtStored(settings, log).catch(() => Promise.reject(error));
    return loadFileClients(withStored(settings, stored));
  }
}
