import type { Account } from "../accounts/account.ts";
import { findAccountByEmail, lockAccount, updateAccount } from "../accounts/store.ts";
import type { Core } from "../core.ts";
import { checkLockOut, type Guess, type LockedOut, recordFailure } from "../guessing/guessing.ts";
import { type Refusal, refuse } from "../outcome.ts";
import type { Recipient } from "../tokens/issue-token.ts";
import { sourceOf } from "../visitors/visitor.ts";
import { completeSignIn, type SignedIn, type StepRefusal } from "./complete-sign-in.ts";
import { type CredentialsRefusal, type PasswordRequest, readCredentials } from "./credentials.ts";

export type SignInRefusal =
  | CredentialsRefusal
  | LockedOut
  | StepRefusal
  | Refusal<"account_not_found">
  | Refusal<"wrong_password", { lockedUntil: number }>;

type Verdict = SignedIn | SignInRefusal;

interface Attempt {
  /** As it was read before the hash. */
  account: Account;
  password: string;
  guess: Guess;
  recipient: Recipient;
}

export async function signIn(core: Core, request: PasswordRequest): Promise<Verdict> {
  const madeAt = core.clock.now();
  const credentials = await readCredentials(core, "sign-in", request);
  if (!credentials.ok) {
    return credentials;
  }
  const { email, password } = credentials;

  let verdict: Verdict | undefined;
  while (!verdict) {
    const account = await findAccountByEmail(core.db, email);
    if (!account || account.state === "deleted") {
      return refuse("account_not_found");
    }
    const guess = { accountId: account.id, source: sourceOf(request.visitor), madeAt };
    verdict = await judge(core, { account, password, guess, recipient: request });
  }
  return verdict;
}

/** Undefined if the password or address changed during the hash: that result no longer counts. */
async function judge(core: Core, attempt: Attempt): Promise<Verdict | undefined> {
  const { account, password, guess } = attempt;
  const lockedOutEarly = await checkLockOut(core.db, guess);
  if (lockedOutEarly) {
    return lockedOutEarly;
  }

  // Hashing takes long, so it happens outside the transaction.
  const { hasher } = core;
  const storedHash = account.passwordHash;
  const isRight = storedHash !== null && (await hasher.verify(storedHash, password));
  const upgradedHash =
    isRight && hasher.isWeak(storedHash) ? await hasher.hash(password) : undefined;

  return core.db.transaction(async (trx) => {
    const current = await lockAccount(trx, account.id);
    if (!current || current.passwordHash !== storedHash || current.email !== account.email) {
      return undefined;
    }
    const lockedOut = await checkLockOut(trx, guess);
    if (lockedOut) {
      return lockedOut;
    }
    if (!isRight) {
      const lockedUntil = await recordFailure(trx, guess, core.clock.now());
      return refuse("wrong_password", { lockedUntil });
    }
    if (upgradedHash) {
      await updateAccount(trx, current, { passwordHash: upgradedHash }, core.clock.now());
    }
    return completeSignIn(core, trx, current, attempt.recipient);
  });
}
