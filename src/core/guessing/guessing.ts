import { DAY, HOUR, MINUTE, SECOND } from "../../platform/clock.ts";
import type { Queries, Transaction } from "../../platform/database/database.ts";
import type { Account } from "../accounts/account.ts";
import { type Refusal, refuse } from "../outcome.ts";
import { sourceOf, type Visitor } from "../visitors/visitor.ts";
import {
  deleteStrangerFailures,
  findSourceHistory,
  findStrangerFailure,
  type Guesser,
  insertStrangerFailure,
  type SourceHistory,
  saveSourceHistory,
} from "./store.ts";

const FREE_TRIES = 3;
const FIRST_WAIT = SECOND;
const LONGEST_WAIT = 15 * MINUTE;
const FORGET_FAILURES_AFTER = DAY;
const STRANGER_FAILURES_PER_HOUR = 100;

/** One try at any secret of an account. */
export interface Guess extends Guesser {
  /** When the request came in. */
  madeAt: number;
}

export function guessAt(account: Account, visitor: Visitor): Guess {
  return { accountId: account.id, source: sourceOf(visitor), madeAt: visitor.arrivedAt };
}

export type LockedOut = Refusal<"locked_out", { lockedUntil: number }>;

export function waitAfter(failures: number): number {
  return failures < FREE_TRIES
    ? 0
    : Math.min(FIRST_WAIT * 2 ** (failures - FREE_TRIES), LONGEST_WAIT);
}

/**
 * Ask before hashing, to save the work, and again with the account locked before giving a verdict.
 * A guess is judged by when it was made, so queueing behind other hashes does not outlast a wait.
 */
export async function checkLockOut(db: Queries, guess: Guess): Promise<LockedOut | undefined> {
  const lockedUntil = await lockEnd(db, guess, await findSourceHistory(db, guess));
  return guess.madeAt < lockedUntil ? refuse("locked_out", { lockedUntil }) : undefined;
}

/** Call with the account locked. Returns the earliest time of the next try. */
export async function recordFailure(
  trx: Transaction,
  guesser: Guesser,
  now: number,
): Promise<number> {
  const before = await findSourceHistory(trx, guesser);
  const isStale = now - (before.failedAt ?? 0) > FORGET_FAILURES_AFTER;
  const history = { ...before, failures: (isStale ? 0 : before.failures) + 1, failedAt: now };
  await saveSourceHistory(trx, guesser, history);

  if (isStranger(history)) {
    await deleteStrangerFailures(trx, guesser.accountId, now - HOUR);
    await insertStrangerFailure(trx, guesser.accountId, now);
  }
  return Math.max(now, await lockEnd(trx, guesser, history));
}

/** Only a complete sign-in clears the count, and makes the source a known one. */
export function recordSignIn(trx: Transaction, guesser: Guesser, now: number): Promise<void> {
  return saveSourceHistory(trx, guesser, { failures: 0, failedAt: null, signedInAt: now });
}

async function lockEnd(db: Queries, guesser: Guesser, history: SourceHistory): Promise<number> {
  const wait = waitAfter(history.failures);
  const sourceLockEnd = wait > 0 ? (history.failedAt ?? 0) + wait : 0;
  // The account's own limit spares known sources, so that strangers cannot lock its owner out.
  if (!isStranger(history)) {
    return sourceLockEnd;
  }
  const oldest = await findStrangerFailure(db, guesser.accountId, STRANGER_FAILURES_PER_HOUR);
  return oldest === undefined ? sourceLockEnd : Math.max(sourceLockEnd, oldest + HOUR);
}

function isStranger(history: SourceHistory): boolean {
  return history.signedInAt === null;
}
