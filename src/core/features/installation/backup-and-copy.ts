import { backUpSqlite } from "../../../platform/database/backup.ts";
import { copySqliteToPostgres } from "../../../platform/database/copy.ts";
import { compactSqlite } from "../../../platform/database/erasure.ts";
import { inspectStorage, openStorage } from "../../../platform/database/open-storage.ts";
import { isInUse } from "../../../platform/database/other-users.ts";
import { connectSqlite } from "../../../platform/database/sqlite.ts";
import type { Log } from "../../../platform/log.ts";
import { OperatorError } from "../../../platform/operator-error.ts";
import { POSTGRES_URL } from "../../../platform/settings/schema.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import { opensDatabase, wrongSecret } from "../../services/keys/check-secret.ts";
import { existingSqliteFile } from "./find-database.ts";
import { FOR_A_COMMAND } from "./upgrade.ts";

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
  const { db } = await openStorage(settings.storage, log, FOR_A_COMMAND);
  try {
    if (await isInUse(db)) {
      log.warn(
        "A server is still using the SQLite database. Its sign-ins wait during the copy, and whatever it writes afterwards is missing from the copy. For the real move, stop the server and copy to an empty database again.",
      );
    }
    return await copySqliteToPostgres(db, url, log);
  } finally {
    await db.destroy();
  }
}

/** It is not migrated first. */
export async function compactInstallation(settings: Settings, log: Log): Promise<void> {
  const file = await checkedSqliteFile(settings, log);
  const db = await connectSqlite(file, log);
  if (!(await compactSqlite(db).finally(() => db.destroy()))) {
    throw new OperatorError(`another program is reading ${file}; try again when it has ended`);
  }
}

/** The operator is told to keep the secret, so it has to be the right one. */
async function checkedSqliteFile({ storage }: Settings, log: Log): Promise<string> {
  if (storage.kind === "postgres") {
    throw new OperatorError(
      "this command is for SQLite, but DATABASE_URL is set; for PostgreSQL, use pg_dump or vacuum",
    );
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
