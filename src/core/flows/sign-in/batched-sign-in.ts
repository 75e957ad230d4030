import type { Core } from "../../core.ts";
import type { ProvedAttempt } from "../../model/sign-in-attempt.ts";
import { authorizeProved } from "../authorization/authorize.ts";
import { prepareRecord } from "../authorization/sign-in-record.ts";
import { countSignIn, methodOf } from "./count-sign-in.ts";
import { findBrowserToNote } from "./known-browsers.ts";
import { checkSteps, type SignedIn } from "./sign-in.ts";

/**
 * `completeSignIn` without a transaction, for an attempt that nothing stops. The batch stores it only
 * if the account has not changed since it was read. Undefined means: lock it, and complete it.
 */
export async function completeSignInBatched(
  core: Core,
  attempt: ProvedAttempt,
): Promise<SignedIn | undefined> {
  const { db, batchSignIn } = core;
  if ((await checkSteps(core, db, attempt)) || (await authorizeProved(core, db, attempt))) {
    return undefined;
  }
  const browser = await findBrowserToNote(core, db, attempt);
  // The mail about it is queued in a transaction.
  if (browser?.strangeTo) {
    return undefined;
  }
  const signer = core.keyring.lastSigner;
  const { record, token } = await prepareRecord({
    core,
    db,
    attempt,
    now: core.clock.now(),
    signer,
  });
  if (!(await batchSignIn({ ...record, browserHash: browser?.hash }))) {
    return undefined;
  }
  // A renewal has no event, and is no sign-in.
  if (record.event) {
    countSignIn(core, db, attempt, methodOf(attempt));
  }
  return { ok: true, account: attempt.account, token: { ...token, browserKey: browser?.key } };
}
