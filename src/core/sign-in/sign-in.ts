import type { Account } from "../accounts/account.ts";
import { findAccountByIdentifier } from "../accounts/find-account.ts";
import type { Core } from "../core.ts";
import {
  type AccountNotFound,
  countWrongPassword,
  tryPassword,
  type WrongPassword,
} from "../passwords/try-password.ts";
import {
  type Completion,
  completeSignIn,
  type SignedIn,
  type StepRefusal,
} from "./complete-sign-in.ts";
import {
  admitPasswordRequest,
  checkPresent,
  type MissingCredentials,
  type PasswordGateRefusal,
  unlessBlank,
} from "./credentials.ts";
import { signInQuickly } from "./quick-sign-in.ts";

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
  const { identifier = "", password = "", visitor } = request;
  const refusal =
    (await admitPasswordRequest(core, "sign-in", request)) ??
    checkPresent({ identifier: unlessBlank(identifier), password: request.password });
  if (refusal) {
    return refusal;
  }
  const trial = {
    password,
    visitor,
    findAccount: () => findAccountByIdentifier(core.db, identifier),
    shortcut: (account: Account) => signInQuickly(core, account, request),
  };

  return tryPassword<SignedIn | SignInRefusal>(core, trial, (trx, account, isRight) =>
    isRight
      ? completeSignIn(core, trx, account, request)
      : countWrongPassword(core, trx, account, request),
  );
}
