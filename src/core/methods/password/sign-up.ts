import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import {
  type Completion,
  completeSignIn,
  type SignedIn,
  type StepRefusal,
} from "../../flows/sign-in/sign-in.ts";
import { createAccount } from "../../flows/sign-up/create-account.ts";
import type { Account } from "../../model/account.ts";
import type { Success } from "../../outcome.ts";
import {
  type SignUpFields,
  type SignUpFieldsRefusal,
  type SignUpRules,
  validateSignUp,
} from "./sign-up-checks.ts";

export type SignUpRefusal = SignUpFieldsRefusal | StepRefusal;

/** Makes an account, and signs in to it. */
export function signUp(
  core: Core,
  form: SignUpRules,
  request: SignUpFields & Completion,
): Promise<SignedIn | SignUpRefusal> {
  return registerThen(core, form, request, (trx, account) =>
    completeSignIn(core, trx, account, request),
  );
}

/** Makes an account, and no token. */
export function register(
  core: Core,
  form: SignUpRules,
  fields: SignUpFields,
): Promise<Success<{ account: Account }> | SignUpFieldsRefusal> {
  return registerThen(core, form, fields, async (_trx, account) => ({
    ok: true as const,
    account,
  }));
}

/** Makes an account, and runs `welcome` in the same transaction. */
export async function registerThen<Outcome>(
  core: Core,
  form: SignUpRules,
  fields: SignUpFields,
  welcome: (trx: Transaction, account: Account) => Promise<Outcome>,
): Promise<Outcome | SignUpFieldsRefusal> {
  const examined = await validateSignUp(core, form, fields);
  if (!examined.ok) {
    return examined;
  }
  return core.db.transaction(async (trx) => {
    const created = await createAccount(core, trx, examined.details, fields, fields);
    return created.ok ? welcome(trx, created.account) : created;
  });
}
