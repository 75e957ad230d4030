import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import {
  type Completion,
  completeSignIn,
  type SignedIn,
  type StepRefusal,
} from "../../flows/sign-in/sign-in.ts";
import { setPassword } from "../../methods/password/set-password.ts";
import { registerThen } from "../../methods/password/sign-up.ts";
import type {
  SignUpFields,
  SignUpFieldsRefusal,
  SignUpRules,
} from "../../methods/password/sign-up-checks.ts";
import { verifyPassword } from "../../methods/password/verify-password.ts";
import { type Account, isRecoveryLocked } from "../../model/account.ts";
import {
  type AccountNotFound,
  type RateLimited,
  type Refused,
  refuse,
} from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByIdentifier } from "../../services/accounts/find-account.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { hashNewPassword, type PasswordRefusal } from "../../services/hashing/password-policy.ts";
import { hashInviteCode } from "../../services/invites/code.ts";
import { isRecoveringInvite, setInviteRecovers } from "../../services/invites/store.ts";
import { recordFailure } from "../../services/throttle/throttle.ts";
import { hashRecoveryKey, makeRecoverable } from "./recovery-key.ts";

export interface RecoveryRequest extends Completion {
  identifier: string;
  /** The registration code, the password or the recovery key. */
  secret: string;
  newPassword: string;
}

export type RecoveryRefusal =
  | RateLimited
  | PasswordRefusal
  | AccountNotFound
  | StepRefusal
  | Refused<"wrong_recovery_secret" | "recovery_locked">;

/** Sets a new password and signs in. Nothing changes unless the sign-in is complete. */
export async function recoverAccount(
  core: Core,
  request: RecoveryRequest,
): Promise<SignedIn | RecoveryRefusal> {
  const { identifier, secret, newPassword, meta } = request;
  const hashed =
    (await core.rateLimits.count("sign-in", meta)) ?? (await hashNewPassword(core, newPassword));
  if (!hashed.ok) {
    return hashed;
  }
  const findAccount = (): Promise<Account | undefined> =>
    findAccountByIdentifier(core.db, identifier);
  const check = { password: secret, meta, findAccount };

  return verifyPassword<SignedIn | RecoveryRefusal>(
    core,
    check,
    async (trx, account, isPassword) => {
      if (isRecoveryLocked(account)) {
        return refuse("recovery_locked");
      }
      const isKey = account.recoveryKeyHash === hashRecoveryKey(secret);
      const isCode = await isRecoveringInvite(trx, account.id, hashInviteCode(core, secret));
      if (!isPassword && !isKey && !isCode) {
        return countMiss(core, trx, account, request);
      }
      return completeSignIn(core, trx, account, request, async () => {
        const now = core.clock.now();
        await setPassword(core, trx, account, hashed.passwordHash, request);
        await updateAccount(trx, account, { recoveryMisses: 0 }, now);
        if (isCode) {
          await setInviteRecovers(trx, account.id, null);
        }
      });
    },
  );
}

async function countMiss(
  core: Core,
  trx: Transaction,
  account: Account,
  request: RecoveryRequest,
): Promise<RecoveryRefusal> {
  const now = core.clock.now();
  await recordFailure(core, trx, account, request, "recovery");
  await updateAccount(trx, account, { recoveryMisses: account.recoveryMisses + 1 }, now);
  return refuse("wrong_recovery_secret");
}

/** As `register`, for an account that its recovery key and, once, its invite can recover. */
export function registerRecoverable(
  core: Core,
  form: SignUpRules,
  fields: SignUpFields,
): Promise<Success<{ account: Account; recoveryKey: string }> | SignUpFieldsRefusal> {
  return registerThen(core, form, fields, async (trx, account) => ({
    ok: true as const,
    account,
    recoveryKey: await makeRecoverable(trx, account, core.clock.now()),
  }));
}
