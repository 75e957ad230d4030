import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { countIfRefused } from "../../flows/sign-in/count-sign-in.ts";
import {
  beginSignIn,
  completeSignIn,
  provedBy,
  type SignedIn,
} from "../../flows/sign-in/sign-in.ts";
import { withNewAccount } from "../../methods/password/sign-up.ts";
import type {
  SignUpFields,
  SignUpRefusal,
  SignUpRules,
} from "../../methods/password/sign-up-checks.ts";
import { verifyPassword } from "../../methods/password/verify-password.ts";
import { type Account, isRecoveryLocked } from "../../model/account.ts";
import { refuse } from "../../model/refusals.ts";
import type { SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { findAccountByIdentifier } from "../../services/accounts/find-account.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordRefusal } from "../../services/audit/record-event.ts";
import { checkPasswordFor, hashNewPassword } from "../../services/hashing/password-policy.ts";
import { hashInviteCode } from "../../services/invites/code.ts";
import { isRecoveringInvite, setInviteRecovers } from "../../services/invites/store.ts";
import { recordFailure } from "../../services/throttle/throttle.ts";
import { setPassword } from "../../steps/password-change/set-password.ts";
import { isRecoveryKey, makeRecoverable } from "./recovery-key.ts";

export interface RecoveryRequest {
  identifier: string;
  /** The registration code, the password or the recovery key. */
  secret: string;
  newPassword: string;
}

/** Sets a new password and signs in. Nothing changes unless the sign-in is complete. */
export async function recoverAccount(
  core: Core,
  attempt: SignInAttempt,
  { identifier, secret, newPassword }: RecoveryRequest,
): Promise<SignedIn | Refusal> {
  const findAccount = (): Promise<Account | undefined> =>
    findAccountByIdentifier(core.db, identifier);
  const hashed =
    (await beginSignIn(core, attempt, "password", { findAccount })) ??
    (await hashNewPassword(core, core.db, newPassword, {}));
  if (!hashed.ok) {
    return hashed;
  }
  const isSettledHere = async (account: Account): Promise<boolean> =>
    isRecoveryLocked(account) || isRecoveryKey(core, account, secret);
  const check = { password: secret, guesser: attempt, findAccount, isSettledHere };

  const outcome = await verifyPassword<SignedIn | Refusal>(
    core,
    check,
    async (trx, account, isPassword) => {
      if (isRecoveryLocked(account)) {
        return recordRefusal(core, trx, attempt, account, refuse("recovery_locked"));
      }
      const isKey = await isRecoveryKey(core, account, secret);
      const isCode = await isRecoveringInvite(trx, account.id, hashInviteCode(core, secret));
      if (!isPassword && !isKey && !isCode) {
        return countMiss(core, trx, account, attempt);
      }
      // Only now, or it would tell a stranger the account's address.
      const unfit = await checkPasswordFor(core, trx, newPassword, account);
      if (unfit) {
        return unfit;
      }
      // The token is that of the password which is set here.
      const proved = provedBy(core, attempt, { ...account, passwordIsGenerated: false }, [
        "password",
      ]);
      return completeSignIn(core, trx, proved, async () => {
        const now = core.clock.now();
        await setPassword(core, trx, account, hashed.passwordHash, attempt);
        await updateAccount(trx, account, { recoveryMisses: 0 }, now);
        if (isCode) {
          await setInviteRecovers(trx, account.id, null);
        }
      });
    },
  );
  return countIfRefused(core, attempt, "password", outcome);
}

async function countMiss(
  core: Core,
  trx: Transaction,
  account: Account,
  attempt: SignInAttempt,
): Promise<Refusal> {
  const now = core.clock.now();
  await recordFailure(core, trx, account, attempt, "recovery");
  await updateAccount(trx, account, { recoveryMisses: account.recoveryMisses + 1 }, now);
  return refuse("wrong_recovery_secret");
}

/** As `register`, for an account that its recovery key and, once, its invite can recover. */
export function registerRecoverable(
  core: Core,
  attempt: SignInAttempt,
  rules: SignUpRules,
  fields: SignUpFields,
): Promise<Success<{ account: Account; recoveryKey: string }> | SignUpRefusal> {
  return withNewAccount(core, attempt, rules, fields, async (trx, account) => ({
    ok: true as const,
    account,
    recoveryKey: await makeRecoverable(core, trx, account),
  }));
}
