import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { makeRecoverable } from "../../features/recovery/recovery-key.ts";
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
  type Application,
  type ApplicationRefusal,
  examineApplication,
  type Form,
} from "./sign-up-checks.ts";

export type SignUpRefusal = ApplicationRefusal | StepRefusal;

/** Makes an account, and signs in to it. */
export function signUp(
  core: Core,
  form: Form,
  request: Application & Completion,
): Promise<SignedIn | SignUpRefusal> {
  return enrol(core, form, request, (trx, account) => completeSignIn(core, trx, account, request));
}

/** Makes an account, and no token. */
export function register(
  core: Core,
  form: Form,
  application: Application,
): Promise<Success<{ account: Account }> | ApplicationRefusal> {
  return enrol(core, form, application, async (_trx, account) => ({ ok: true as const, account }));
}

/** As `register`, for an account that its recovery key and, once, its invite can recover. */
export function registerRecoverable(
  core: Core,
  form: Form,
  application: Application,
): Promise<Success<{ account: Account; recoveryKey: string }> | ApplicationRefusal> {
  return enrol(core, form, application, async (trx, account) => ({
    ok: true as const,
    account,
    recoveryKey: await makeRecoverable(trx, account, core.clock.now()),
  }));
}

async function enrol<Outcome>(
  core: Core,
  form: Form,
  application: Application,
  welcome: (trx: Transaction, account: Account) => Promise<Outcome>,
): Promise<Outcome | ApplicationRefusal> {
  const examined = await examineApplication(core, form, application);
  if (!examined.ok) {
    return examined;
  }
  return core.db.transaction(async (trx) => {
    const created = await createAccount(core, trx, examined.details, application, application);
    return created.ok ? welcome(trx, created.account) : created;
  });
}
