import DataLoader from "dataloader";
import type { Core, SignInBatcher } from "../../core.ts";
import type { SignInRecord } from "../../model/sign-in-attempt.ts";
import { writeRecordsIfUnchanged } from "./batch-store.ts";

/** In milliseconds. About what one hash takes, so that the wait ends before the queue does. */
const WAIT_PER_QUEUED_HASH = 12;
const LONGEST_WAIT = 60;

/** While hashes queue up, the sign-ins that are through wait a moment, and share one commit. */
export function createSignInBatcher({
  settings,
  db,
  hasher,
}: Pick<Core, "settings" | "db" | "hasher">): SignInBatcher {
  function gather(write: () => void): void {
    const queued = hasher.waiting() / settings.argon2.threads;
    if (queued > 1) {
      setTimeout(write, Math.min((queued - 1) * WAIT_PER_QUEUED_HASH, LONGEST_WAIT));
    } else {
      write();
    }
  }

  const loader = new DataLoader(
    (records: readonly SignInRecord[]) => writeRecordsIfUnchanged(db, records),
    { cache: false, batchScheduleFn: (write) => setImmediate(gather, write) },
  );
  return (record) => loader.load(record);
}
