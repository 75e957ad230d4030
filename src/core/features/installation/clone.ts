import { compact } from "../../../platform/database/erasure.ts";
import { explainFailure } from "../../../platform/database/explain-failure.ts";
import { checkWritable } from "../../../platform/database/fitness.ts";
import { isUnmade } from "../../../platform/database/migrate.ts";
import { inspectStorage } from "../../../platform/database/open-storage.ts";
import { isInUse } from "../../../platform/database/other-users.ts";
import type { Log } from "../../../platform/log.ts";
import { OperatorError } from "../../../platform/operator-error.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import type { Core } from "../../core.ts";
import { removeOldLoginMarks } from "../../methods/password/old-login-store.ts";
import { ensureSigningKey } from "../../services/keys/manage-keys.ts";
import { findAdministrators } from "../../services/permissions/administrators.ts";
import { removeOutsideServices } from "../../services/settings-store.ts";
import { removeLogoutUris } from "../openid/back-channel/store.ts";
import { wasServedElsewhere } from "./served-url.ts";
import { emptyTable } from "./store.ts";

/** Throws if the database may well be the original. Changes nothing, and returns its name. */
export async function checkIsCopy(
  settings: Settings,
  log: Log,
  { isSure }: { isSure: boolean },
): Promise<string> {
  const found = await inspectStorage(settings.storage, log);
  try {
    if (!found || isUnmade(found.pending)) {
      throw new OperatorError("there is no database to clone; restore a backup here first");
    }
    await checkWritable(found.db);
    if (await isInUse(found.db)) {
      throw new OperatorError(
        `a server or another program is using the database ${found.name}; this command changes it in place, so run it on a restored backup that nothing uses`,
      );
    }
    if (!isSure && !(await wasServedElsewhere(found.db, settings))) {
      throw new OperatorError(
        `the database ${found.name} may be the original, as it was not last served under another FOYER_URL, and this command changes it in place; if it is a copy, add --yes`,
      );
    }
    return found.name;
  } catch (error) {
    throw found ? explainFailure(error, found) : error;
  } finally {
    await found?.db.destroy();
  }
}

interface Clone {
  /** Their addresses. */
  administrators: string[];
  /** How many accounts had theirs at the old server, which a copy must never ask. */
  lostPasswords: number;
}

/** Cuts a copy's ties to its original. */
export async function makeClone(core: Core, { scrub }: { scrub: boolean }): Promise<Clone> {
  const { db, tables } = core;
  const lostPasswords = await db.transaction(async (trx) => {
    for (const table of tables) {
      const treatment = table.clone === "empty" ? "empty" : scrub && table.scrub;
      if (treatment) {
        await (treatment === "empty" ? emptyTable(trx, table) : treatment(trx));
      }
    }
    await removeLogoutUris(trx);
    await removeOutsideServices(trx);
    return removeOldLoginMarks(trx);
  });
  await ensureSigningKey(core);
  // The original's keys and addresses would stay readable in the files.
  await compact(
    db,
    tables.map(({ name }) => name),
  );
  const administrators = (await findAdministrators(db)).flatMap(({ email }) => email ?? []);
  return { administrators, lostPasswords };
}
