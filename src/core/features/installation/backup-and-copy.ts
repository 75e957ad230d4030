import { backUpSqlite } from "../../../platform/database/backup.ts";
import { copySqliteToPostgres } from "../../../platform/database/copy.ts";
import { inspectStorage, openStorage } from "../../../platform/database/open-storage.ts";
import type { Log } from "../../../platform/log.ts";
import { OperatorError } from "../../../platform/operator-error.ts";
import { POSTGRES_URL } from "../../../platform/settings/schema.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import { opensDatabase, wrongSecret } from "../../services/keys/check-secret.ts";
import { existingSqliteFile } from "./find-database.ts";

export async function backUpInstallation(
  settings: Settings,
  target: string,
  log: Log,
): Promise<void> {
  await backUpSqlite(await checkedSqliteFile(settings, log), target, log);
}

export async function copyInstallation(
  settings: Settings,
  url: string,
  log: Log,
): Promise<Map<string, number>> {
  if (!POSTGRES_URL.test(url)) {
    throw new OperatorError("--to must start with postgres://");
  }
  await checkedSqliteFile(settings, log);
  const { db } = await openStorage(settings.storage, log);
  return copySqliteToPostgres(db, url, log).finally(() => db.destroy());
}

/** The operator is told to keep the secret, so it has to be the right one. */
async function checkedSqliteFile({ storage }: Settings, log: Log): Promise<string> {
  if (storage.kind === "postgres") {
    throw new OperatorError("this is for SQLite, and DATABASE_URL is set; PostgreSQL has pg_dump");
  }
  const file = existingSqliteFile(storage.folder, storage.secret);
  const opened = await inspectStorage(storage, log);
  const isRight =
    opened && (await opensDatabase(opened.db, opened.vault).finally(() => opened.db.destroy()));
  if (!isRight) {
    throw wrongSecret();
  }
  return file;
}
