import type { Core } from "../../core.ts";
import { signInQuickly } from "../../flows/authorization/batch-writer.ts";
import {
  type Completion,
  completeSignIn,
  type SignedIn,
  type StepRefusal,
} from "../../flows/sign-in/sign-in.ts";
import type { Account } from "../../model/account.ts";
import type { AccountNotFound } from "../../model/refusals.ts";
import {
  admitPasswordRequest,
  checkPresent,
  type MissingCredentials,
  type PasswordGateRefusal,
  unlessBlank,
} from "../../model/required-fields.ts";
import { findAccountByIdentifier } from "../../services/accounts/find-account.ts";
import { countWrongPassword, verifyPassword, type WrongPassword } from "./verify-password.ts";

export interface SignInRequest extends Completion {
  /** An address or a username. */
  identifier?: string | undefined;
  password?: string | undefined;
}

export type SignInRefusal =
  PasswordGateRefusal | MissingCredentials | AccountNotFound | WrongPassword | StepRefusal;

export async function signIn(
  core: Core,
  request: SignInRequest,
): Promise<SignedIn | SignInRefusal> {
  const { identifier = "", password = "", meta } = request;
  const refusal =
    (await admitPasswordRequest(core, "sign-in", request)) ??
    checkPresent({ identifier: unlessBlank(identifier), password: request.password });
  if (refusal) {
    return refusal;
  }
  const check = {
    password,
    meta,
    findAccount: () => findAccountByIdentifier(core.db, identifier),
    shortcut: (account: Account) => signInQuickly(core, account, request),
  };

  return verifyPassword<SignedIn | SignInRefusal>(core, check, (trx, account, isRight) =>
    isRight
      ? completeSignIn(core, trx, account, request)
      : countWrongPassword(core, trx, account, request),
  );
}
