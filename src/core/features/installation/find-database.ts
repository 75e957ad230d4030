import { findDataFolder } from "../../../platform/data-folder.ts";
import { inspectStorage } from "../../../platform/database/open-storage.ts";
import type { Log } from "../../../platform/log.ts";
import { OperatorError } from "../../../platform/operator-error.ts";
import type { Settings } from "../../../platform/settings/settings.ts";

/** Run in the wrong folder, a command must not make an empty database and report success. */
export function existingSqliteFile(folder: string, secret: string | undefined): string {
  const found = findDataFolder(folder, secret);
  if (!found) {
    throw new OperatorError(
      `there is no database in ${folder}; set FOYER_DATA_DIR to the server's data folder, or start Foyer once to create one`,
    );
  }
  return found.databaseFile;
}

/** Changes nothing. Throws an OperatorError for one that opening would migrate. */
export async function hasDatabase(settings: Settings, log: Log): Promise<boolean> {
  const found = await inspectStorage(settings.storage, log);
  const isMade =
    (await found?.db.schema.hasTable("accounts").finally(() => found.db.destroy())) ?? false;
  if (isMade && found?.pending.length) {
    throw new OperatorError(
      "the database is of an earlier release; start Foyer once to upgrade it",
    );
  }
  return isMade;
}
