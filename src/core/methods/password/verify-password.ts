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
import { checkLockOut, type Guesser, recordFailure } from "../../services/throttle/throttle.ts";

export type WrongPassword = Refused<"wrong_password">;

export interface PasswordCheck<Outcome> {
  findAccount(): Promise<Account | undefined>;
  password: string;
  guesser: Guesser;
  /** Tried first for a right password, with the account as it was read before the hash. */
  withoutLock?(account: Account): Promise<Outcome | undefined>;
}

/** Runs with the account locked, and only for a guess that may have a verdict. */
type Decide<Outcome> = (trx: Transaction, account: Account, isRight: boolean) => Promise<Outcome>;

/** The one place where a password is compared, under the throttle. */
export async function verifyPassword<Outcome extends object>(
  core: Core,
  check: PasswordCheck<Outcome>,
  decide: Decide<Outcome>,
): Promise<Outcome | LockedOut | AccountNotFound> {
  for (;;) {
    const account = await check.findAccount();
    if (!account || account.state === "deleted") {
      return refuse("account_not_found");
    }
    const verdict = await compare(core, account, check, decide);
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
): Promise<Success | WrongPassword | LockedOut | AccountNotFound> {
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

/** Undefined if the password or address changed during the hash: that result no longer counts. */
async function compare<Outcome>(
  core: Core,
  account: Account,
  { password, guesser, withoutLock }: PasswordCheck<Outcome>,
  decide: Decide<Outcome>,
): Promise<Outcome | LockedOut | undefined> {
  const lockedOutEarly = await checkLockOut(core, core.db, account, guesser);
  if (lockedOutEarly) {
    return lockedOutEarly;
  }

  // Hashing takes long, so it happens outside the transaction.
  const accepted = await askVerifiers(core, account, password);

  const outcome = accepted && !accepted.newHash && (await withoutLock?.(account));
  if (outcome) {
    return outcome;
  }
  return core.db.transaction(async (trx) => {
    const current = await lockAccount(trx, account.id);
    if (
      !current ||
      current.passwordHash !== account.passwordHash ||
      current.email !== account.email
    ) {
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

const askVerifiers: PasswordVerifier = async (core, account, password) => {
  for (const verify of core.passwordVerifiers) {
    const accepted = await verify(core, account, password);
    if (accepted) {
      return accepted;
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
  return hasher.isWeak(passwordHash) ? { newHash: await hasher.hash(password) } : {};
};
