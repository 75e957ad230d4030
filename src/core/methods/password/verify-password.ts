import type { Transaction } from "../../../platform/database/database.ts";
import type { Core, PasswordVerifier } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import {
  type AccountNotFound,
  type LockedOut,
  type Refused,
  refuse,
} from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByUuid, lockAccount, updateAccount } from "../../services/accounts/store.ts";
import { recordRefusal } from "../../services/audit/record-event.ts";
import { checkLockOut, type Guesser, recordFailure } from "../../services/throttle/throttle.ts";
import { inTurnAtOldLogin, type OldLoginUnavailable } from "./old-login.ts";
import { addressAtOldLogin } from "./old-login-mark.ts";

export type WrongPassword = Refused<"wrong_password">;

export interface PasswordCheck<Outcome> {
  findAccount(): Promise<Account | undefined>;
  password: string;
  guesser: Guesser;
  /** Tried first for a right password, with the account as it was read before the hash. */
  withoutLock?(account: Account): Promise<Outcome | undefined>;
  /** True if `decide` needs no verdict on this guess, which then goes to no other server. */
  isSettledHere?(account: Account): Promise<boolean>;
}

/** Why a password got no verdict. */
export type NoVerdict = LockedOut | AccountNotFound | OldLoginUnavailable;

/** Runs with the account locked, and only for a guess that may have a verdict. */
type Decide<Outcome> = (trx: Transaction, account: Account, isRight: boolean) => Promise<Outcome>;

/** The one place where a password is compared, under the throttle. */
export async function verifyPassword<Outcome extends object>(
  core: Core,
  check: PasswordCheck<Outcome>,
  decide: Decide<Outcome>,
): Promise<Outcome | NoVerdict> {
  for (;;) {
    const account = await check.findAccount();
    if (!account || account.state === "deleted") {
      return refuse("account_not_found");
    }
    const isOwn = addressAtOldLogin(account.passwordHash) === undefined;
    const verdict = await (isOwn
      ? compare(core, account, check, decide, askVerifiers)
      : compareAtOldLogin(core, account, check, decide));
    if (verdict) {
      return verdict;
    }
  }
}

/** For someone who is known already, and has to show that the account is still theirs. */
export function confirmPassword(
  core: Core,
  { uuid }: Account,
  guesser: Guesser,
  password: string,
): Promise<Success | WrongPassword | NoVerdict> {
  const check = { password, guesser, findAccount: () => findAccountByUuid(core.db, uuid) };
  return verifyPassword<Success | WrongPassword>(core, check, async (trx, account, isRight) =>
    isRight ? { ok: true } : countWrongPassword(core, trx, account, guesser),
  );
}

export async function countWrongPassword(
  core: Core,
  trx: Transaction,
  account: Account,
  guesser: Guesser,
): Promise<WrongPassword> {
  const lockedUntil = await recordFailure(core, trx, account, guesser, "password");
  return refuse("wrong_password", { lockedUntil });
}

async function compareAtOldLogin<Outcome>(
  core: Core,
  account: Account,
  check: PasswordCheck<Outcome>,
  decide: Decide<Outcome>,
): Promise<Outcome | NoVerdict | undefined> {
  if (await check.isSettledHere?.(account)) {
    return compare(core, account, check, decide, storedHashVerifier);
  }
  return inTurnAtOldLogin(core, account, askVerifiers, async (verifier) => {
    // The turn before may have moved the account, or earned it a lock-out.
    const current = await check.findAccount();
    return isUnchanged(current, account)
      ? compare(core, current, check, decide, verifier)
      : undefined;
  });
}

/** Undefined if the password or address changed during the hash: that result no longer counts. */
async function compare<Outcome>(
  core: Core,
  account: Account,
  { password, guesser, findAccount, withoutLock }: PasswordCheck<Outcome>,
  decide: Decide<Outcome>,
  verifier: PasswordVerifier,
): Promise<Outcome | NoVerdict | undefined> {
  const lockedOutEarly = await checkLockOut(core, core.db, account, guesser);
  if (lockedOutEarly) {
    return lockedOutEarly;
  }

  // Hashing and the old server take long, so this happens outside the transaction.
  const accepted = await verifier(core, account, password);
  if (accepted && !accepted.ok) {
    return isUnchanged(await findAccount(), account)
      ? recordRefusal(core, core.db, guesser, account, accepted)
      : undefined;
  }

  const outcome = accepted && !accepted.newHash && (await withoutLock?.(account));
  if (outcome) {
    return outcome;
  }
  return core.db.transaction(async (trx) => {
    const current = await lockAccount(trx, account.id);
    if (!isUnchanged(current, account)) {
      return undefined;
    }
    const lockedOut = await checkLockOut(core, trx, current, guesser);
    if (lockedOut) {
      return lockedOut;
    }
    if (accepted?.newHash) {
      await updateAccount(trx, current, { passwordHash: accepted.newHash }, core.clock.now());
    }
    return decide(trx, current, accepted !== undefined);
  });
}

function isUnchanged(current: Account | undefined, read: Account): current is Account {
  return (
    current?.id === read.id &&
    current.passwordHash === read.passwordHash &&
    current.email === read.email
  );
}

const askVerifiers: PasswordVerifier = async (core, account, password) => {
  for (const verify of core.passwordVerifiers) {
    const answer = await verify(core, account, password);
    if (answer) {
      return answer;
    }
  }
  return undefined;
};

/** A hash that is foreign, or weaker than the settings ask for, is replaced. */
export const storedHashVerifier: PasswordVerifier = async (
  { hasher },
  { passwordHash },
  password,
) => {
  if (passwordHash === null || !(await hasher.verify(passwordHash, password))) {
    return undefined;
  }
  return hasher.isWeak(passwordHash)
    ? { ok: true, newHash: await hasher.hash(password) }
    : { ok: true };
};
