import DataLoader from "dataloader";
import type { Database } from "../../../platform/database/database.ts";
import { isPostgres } from "../../../platform/database/dialects.ts";
import { isAboutValues } from "../../../platform/database-fault.ts";
import type { Core, SignInBatcher } from "../../core.ts";
import type { SignInRecord } from "../../model/sign-in-attempt.ts";
import { lockIfUnchanged, writeRecordsIfUnchanged } from "./batch-store.ts";
import { writeRecord } from "./sign-in-record.ts";

/** In milliseconds. About what one hash takes, so that the wait ends before the queue does. */
const WAIT_PER_QUEUED_HASH = 12;
const LONGEST_WAIT = 60;

/** While hashes queue up, the sign-ins that are through wait a moment, and share one commit. */
export function createSignInBatcher({
  settings,
  db,
  hasher,
}: Pick<Core, "settings" | "db" | "hasher">): SignInBatcher {
  function gather(dispatch: () => void): void {
    const queued = hasher.waiting() / settings.argon2.threads;
    if (queued > 1) {
      setTimeout(dispatch, Math.min((queued - 1) * WAIT_PER_QUEUED_HASH, LONGEST_WAIT));
    } else {
      dispatch();
    }
  }

  const write = isPostgres(db) ? writeRecordsIfUnchanged : writeInOneTransaction;
  const writeOrDecline = (records: readonly SignInRecord[]): Promise<boolean[]> =>
    write(db, records).catch((error: unknown) => {
      if (!isAboutValues(error)) {
        throw error;
      }
      // One record must not fail the others. Each now takes its account's lock, and is written alone.
      return records.map(() => false);
    });
  const loader = new DataLoader(writeOrDecline, {
    cache: false,
    batchScheduleFn: (dispatch) => setImmediate(gather, dispatch),
  });
  return (record) => loader.load(record);
}

/** On SQLite a statement costs little, and what is worth sharing is the commit. */
function writeInOneTransaction(db: Database, records: readonly SignInRecord[]): Promise<boolean[]> {
  return db.transaction(async (trx) => {
    const written: boolean[] = [];
    for (const record of records) {
      const isUnchanged = await lockIfUnchanged(trx, record);
      if (isUnchanged) {
        await writeRecord(trx, record);
      }
      written.push(isUnchanged);
    }
    return written;
  });
}
