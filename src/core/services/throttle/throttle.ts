import { DAY, HOUR, MINUTE, SECOND } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { sourceOf, type Visitor } from "../../model/request-meta.ts";
import { type Refusal, refuse } from "../../outcome.ts";
import { type Cause, recordEvent } from "../audit/record-event.ts";
import {
  findKnownSources,
  findStanding,
  type Guesser,
  insertStrangerFailure,
  type SourceHistory,
  type Standing,
  saveLastFailure,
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
  /** When any source last failed at the account. */
  lastFailedAt: number | null;
}

export function guessAt(account: Account, visitor: Visitor): Guess {
  const { id: accountId, lastFailedAt } = account;
  return { accountId, lastFailedAt, source: sourceOf(visitor), madeAt: visitor.arrivedAt };
}

export type LockedOut = Refusal<"locked_out", { lockedUntil: number }>;

function waitAfter(failures: number): number {
  return failures < FREE_TRIES
    ? 0
    : Math.min(FIRST_WAIT * 2 ** (failures - FREE_TRIES), LONGEST_WAIT);
}

/**
 * Ask before hashing, to save the work, and again with the account locked before giving a verdict.
 * A guess is judged by when it was made, so queueing behind other hashes does not outlast a wait.
 */
export async function checkLockOut(db: Queries, guess: Guess): Promise<LockedOut | undefined> {
  // No lock outlasts its last failure by more than an hour, which saves most sign-ins the query.
  if (guess.madeAt - (guess.lastFailedAt ?? 0) >= HOUR) {
    return undefined;
  }
  const lockedUntil = lockEnd(await standingOf(db, guess));
  return guess.madeAt < lockedUntil ? refuse("locked_out", { lockedUntil }) : undefined;
}

/** Call with the account locked. Returns the earliest time of the next try. */
export async function recordFailure(
  core: Core,
  trx: Transaction,
  account: Account,
  cause: Cause & { visitor: Visitor },
  secret: "password" | "totp" | "recovery",
): Promise<number> {
  const now = core.clock.now();
  const guesser = guessAt(account, cause.visitor);
  await recordEvent(core, trx, "sign_in_failed", cause, { account, detail: secret });
  const before = await standingOf(trx, guesser);
  const isStale = now - (before.failedAt ?? 0) > FORGET_FAILURES_AFTER;
  const history = { ...before, failures: (isStale ? 0 : before.failures) + 1, failedAt: now };
  await saveSourceHistory(trx, guesser, history);
  await saveLastFailure(trx, guesser.accountId, now);

  if (isStranger(history)) {
    await insertStrangerFailure(trx, guesser.accountId, now);
  }
  return Math.max(now, lockEnd(await standingOf(trx, guesser)));
}

/** Only a complete sign-in clears the count, and makes the source a known one. */
export function recordSignIn(trx: Transaction, guesser: Guesser, now: number): Promise<void> {
  return saveSourceHistory(trx, guesser, { failures: 0, failedAt: null, signedInAt: now });
}

/** The end of the longest wait that any source has at this account, if one has. */
export async function lockedOutUntil(core: Core, account: Account): Promise<number | undefined> {
  const now = core.clock.now();
  if (now - (account.lastFailedAt ?? 0) >= HOUR) {
    return undefined;
  }
  const stranger = await standingOf(core.db, { accountId: account.id, source: "" });
  const sources = await findKnownSources(core.db, account.id);
  const standings = [stranger, ...sources.map((source) => ({ ...stranger, ...source }))];
  const end = Math.max(...standings.map(lockEnd));
  return end > now ? end : undefined;
}

function standingOf(db: Queries, guesser: Guesser): Promise<Standing> {
  return findStanding(db, guesser, STRANGER_FAILURES_PER_HOUR - 1);
}

function lockEnd(standing: Standing): number {
  const { failures, failedAt, strangerFailedAt } = standing;
  const wait = waitAfter(failures);
  const sourceLockEnd = wait > 0 ? (failedAt ?? 0) + wait : 0;
  // The account's own limit spares known sources, so that strangers cannot lock its owner out.
  return isStranger(standing) && strangerFailedAt !== null
    ? Math.max(sourceLockEnd, strangerFailedAt + HOUR)
    : sourceLockEnd;
}

function isStranger(history: SourceHistory): boolean {
  return history.signedInAt === null;
}
