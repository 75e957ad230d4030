import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { completeSignIn, provedBy, type SignedIn } from "../../flows/sign-in/sign-in.ts";
import { createAccount } from "../../flows/sign-up/create-account.ts";
import type { Account } from "../../model/account.ts";
import type { SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { Success } from "../../outcome.ts";
import {
  type SignUpFields,
  type SignUpRefusal,
  type SignUpRules,
  validateSignUp,
} from "./sign-up-checks.ts";

/** Makes an account, and signs in to it. */
export function signUp(
  core: Core,
  attempt: SignInAttempt,
  rules: SignUpRules,
  fields: SignUpFields,
): Promise<SignedIn | SignUpRefusal> {
  return withNewAccount(core, attempt, rules, fields, (trx, account) =>
    completeSignIn(core, trx, provedBy(core, attempt, account, ["password"])),
  );
}

/** Makes an account, and no token. */
export function register(
  core: Core,
  attempt: SignInAttempt,
  rules: SignUpRules,
  fields: SignUpFields,
): Promise<Success<{ account: Account }> | SignUpRefusal> {
  return withNewAccount(core, attempt, rules, fields, async (_trx, account) => ({
    ok: true as const,
    account,
  }));
}

/** Makes an account, and runs `then` in the same transaction. */
export async function withNewAccount<Outcome>(
  core: Core,
  attempt: SignInAttempt,
  rules: SignUpRules,
  fields: SignUpFields,
  then: (trx: Transaction, account: Account) => Promise<Outcome>,
): Promise<Outcome | SignUpRefusal> {
  const valid = await validateSignUp(core, attempt, rules, fields);
  if (!valid.ok) {
    return valid;
  }
  const permit = { invite: fields.invite, client: attempt.client, state: attempt.state };
  return core.db.transaction(async (trx) => {
    const created = await createAccount(core, trx, valid.details, permit, attempt);
    return created.ok ? then(trx, created.account) : created;
  });
}
