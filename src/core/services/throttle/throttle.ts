import { DAY, HOUR, MINUTE, SECOND } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import { type LockedOut, refuse } from "../../model/refusals.ts";
import { type RequestMeta, sourceOf } from "../../model/request-meta.ts";
import type { SecondFactor, Strategy } from "../../model/sign-in-method.ts";
import { recordEvent, recordRefusal } from "../audit/record-event.ts";
import {
  findKnownSources,
  findThrottleState,
  insertUnknownSourceFailure,
  type SourceHistory,
  saveLastFailure,
  saveSourceHistory,
  type ThrottleKey,
  type ThrottleState,
} from "./store.ts";

const FREE_TRIES = 3;
const FIRST_WAIT = SECOND;
const LONGEST_WAIT = 15 * MINUTE;
const FORGET_FAILURES_AFTER = DAY;
const UNKNOWN_SOURCE_FAILURES_PER_HOUR = 100;

/** Whoever tries one of an account's secrets. */
export type Guesser = Initiator & { meta: RequestMeta };

function keyOf(account: Account, { meta }: Guesser): ThrottleKey {
  return { accountId: account.id, source: sourceOf(meta) };
}

function waitAfter(failures: number): number {
  return failures < FREE_TRIES
    ? 0
    : Math.min(FIRST_WAIT * 2 ** (failures - FREE_TRIES), LONGEST_WAIT);
}

/**
 * Ask before hashing, to save the work, and again with the account locked before giving a verdict.
 * A guess is judged by when it was made, so queueing behind other hashes does not outlast a wait.
 */
export async function checkLockOut(
  core: Core,
  db: Queries,
  account: Account,
  guesser: Guesser,
): Promise<LockedOut | undefined> {
  const madeAt = guesser.meta.arrivedAt;
  // No lock outlasts its last failure by more than an hour, which saves most sign-ins the query.
  if (madeAt - (account.lastFailedAt ?? 0) >= HOUR) {
    return undefined;
  }
  const lockedUntil = lockEnd(await throttleStateOf(db, keyOf(account, guesser)));
  return madeAt < lockedUntil
    ? recordRefusal(core, db, guesser, account, refuse("locked_out", { lockedUntil }))
    : undefined;
}

/** Call with the account locked. Returns the earliest time of the next try. */
export async function recordFailure(
  core: Core,
  trx: Transaction,
  account: Account,
  guesser: Guesser,
  secret: Strategy | SecondFactor | "recovery",
): Promise<number> {
  const now = core.clock.now();
  const key = keyOf(account, guesser);
  await recordEvent(core, trx, "sign_in_failed", guesser, { account, detail: secret });
  const before = await throttleStateOf(trx, key);
  const isStale = now - (before.failedAt ?? 0) > FORGET_FAILURES_AFTER;
  const history = { ...before, failures: (isStale ? 0 : before.failures) + 1, failedAt: now };
  await saveSourceHistory(trx, key, history);
  await saveLastFailure(trx, key.accountId, now);

  if (isUnknownSource(history)) {
    await insertUnknownSourceFailure(trx, key.accountId, now);
  }
  return Math.max(now, lockEnd(await throttleStateOf(trx, key)));
}

/** Only a complete sign-in with a new proof clears the count, and makes the source a known one. */
export function clearFailures(trx: Transaction, key: ThrottleKey, now: number): Promise<void> {
  return saveSourceHistory(trx, key, { failures: 0, failedAt: null, signedInAt: now });
}

/** The end of the longest wait that any source has at this account, if one has. */
export async function lockedOutUntil(core: Core, account: Account): Promise<number | undefined> {
  const now = core.clock.now();
  if (now - (account.lastFailedAt ?? 0) >= HOUR) {
    return undefined;
  }
  const unknownSource = await throttleStateOf(core.db, { accountId: account.id, source: "" });
  const sources = await findKnownSources(core.db, account.id);
  const states = [unknownSource, ...sources.map((source) => ({ ...unknownSource, ...source }))];
  const end = Math.max(...states.map(lockEnd));
  return end > now ? end : undefined;
}

function throttleStateOf(db: Queries, key: ThrottleKey): Promise<ThrottleState> {
  return findThrottleState(db, key, UNKNOWN_SOURCE_FAILURES_PER_HOUR - 1);
}

function lockEnd(state: ThrottleState): number {
  const { failures, failedAt, unknownSourceFailedAt } = state;
  const wait = waitAfter(failures);
  const sourceLockEnd = wait > 0 ? (failedAt ?? 0) + wait : 0;
  // The account's own limit spares known sources, so that strangers cannot lock its owner out.
  return isUnknownSource(state) && unknownSourceFailedAt !== null
    ? Math.max(sourceLockEnd, unknownSourceFailedAt + HOUR)
    : sourceLockEnd;
}

function isUnknownSource(history: SourceHistory): boolean {
  return history.signedInAt === null;
}
