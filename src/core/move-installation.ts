import { findDataFolder } from "../platform/data-folder.ts";
import { backUpSqlite } from "../platform/database/backup.ts";
import { copySqliteToPostgres } from "../platform/database/copy.ts";
import { openStorage } from "../platform/database/open-storage.ts";
import type { Log } from "../platform/log.ts";
import { OperatorError } from "../platform/operator-error.ts";
import type { Settings } from "../platform/settings/settings.ts";

export function backUpInstallation(settings: Settings, target: string, log: Log): Promise<void> {
  return backUpSqlite(existingSqliteFile(settings), target, log);
}

export async function copyInstallation(
  settings: Settings,
  url: string,
  log: Log,
): Promise<Map<string, number>> {
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw new OperatorError("--to must start with postgres://");
  }
  existingSqliteFile(settings);
  const { db } = await openStorage(settings.storage, log);
  return copySqliteToPostgres(db, url, log).finally(() => db.destroy());
}

/** Run in the wrong folder, a command must not make an empty database and report success. */
function existingSqliteFile({ storage }: Settings): string {
  if (storage.kind === "postgres") {
    throw new OperatorError("this is for SQLite, and DATABASE_URL is set; PostgreSQL has pg_dump");
  }
  const folder = findDataFolder(storage.folder, storage.secret);
  if (!folder) {
    throw new OperatorError(`there is no database in ${storage.folder}; set FOYER_DATA_DIR`);
  }
  return folder.databaseFile;
}
