import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Activity, Core, Signer } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import {
  clientOf,
  type ProvedAttempt,
  type SignInAttempt,
  startsBrowserSession,
} from "../../model/sign-in-attempt.ts";
import type { FirstMethod, SignInMethods } from "../../model/sign-in-method.ts";
import type { IssuedToken } from "../../model/token.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { checkMethodAllowed } from "../../steps/client-access/step.ts";
import { type AccessDenied, authorize } from "../authorization/authorize.ts";
import { prepareRecord, writeRecord } from "../authorization/sign-in-record.ts";
import { pauseOrRefuse } from "./pause-sign-in.ts";

// The one sign-in, for every method and protocol. A method calls `beginSignIn`, finds out whose
// attempt it is, and calls `completeSignIn`. The steps are listed in `open-core.ts`.

export type SignedIn = Success<{ account: Account; token: IssuedToken }>;

/** A change that belongs to a sign-in, and is made only if nothing refuses it. */
type OnAccepted = (attempt: ProvedAttempt) => Promise<unknown>;

/** Before a method looks at any secret. */
export async function beginSignIn(
  core: Core,
  attempt: SignInAttempt,
  method: FirstMethod,
  activity: Activity = "sign-in",
): Promise<Refusal | undefined> {
  const limited = await core.rateLimits.count(activity, attempt.meta);
  return limited ?? checkMethodAllowed(clientOf(attempt), method);
}

/** The attempt of someone who has just proved, by these methods, that the account is theirs. */
export function provedBy(
  core: Core,
  attempt: SignInAttempt,
  account: Account,
  methods: SignInMethods,
): ProvedAttempt {
  return { ...attempt, account, proof: { methods, provedAt: core.clock.now() } };
}

/** Call with the account locked or just made. */
export async function completeSignIn(
  core: Core,
  trx: Transaction,
  proved: ProvedAttempt,
  onAccepted?: OnAccepted,
): Promise<SignedIn | Refusal> {
  const authenticated = await authenticate(core, trx, proved);
  const authorized = authenticated.ok
    ? await authorizeAttempt(trx, authenticated.attempt)
    : authenticated;
  if (!authorized.ok) {
    return authorized;
  }
  const { attempt } = authorized;
  await onAccepted?.(attempt);

  const signer = (): Promise<Signer> => core.keyring.signer(trx);
  const now = core.clock.now();
  const { record, token } = await prepareRecord({ core, db: trx, attempt, now, signer });
  await writeRecord(trx, record);
  return { ok: true, account: attempt.account, token };
}

/** What the first step that does not pass would say. Changes nothing. */
export async function checkSteps(
  core: Core,
  db: Queries,
  attempt: ProvedAttempt,
): Promise<Refusal | undefined> {
  for (const step of core.steps) {
    const refusal = await step.check(core, db, attempt);
    if (refusal) {
      return refusal;
    }
  }
  return undefined;
}

/** The first stage. Each step passes, takes its answer, pauses to ask for one, or refuses. */
async function authenticate(
  core: Core,
  trx: Transaction,
  proved: ProvedAttempt,
): Promise<Success<{ attempt: ProvedAttempt }> | Refusal> {
  let attempt = proved;
  for (const step of core.steps) {
    const refusal = await step.check(core, trx, attempt);
    if (!refusal) {
      continue;
    }
    if (!step.answer) {
      return refusal;
    }
    const answer = attempt.answers?.[step.answer.field];
    if (!answer?.trim()) {
      return pauseOrRefuse(core, trx, attempt, step, refusal);
    }
    const taken = await step.answer.take(core, trx, attempt, answer);
    if (!taken.ok) {
      return taken;
    }
    attempt = { ...attempt, proof: taken.proof };
  }
  return { ok: true, attempt };
}

/** The second stage. */
export async function authorizeAttempt(
  db: Queries,
  attempt: ProvedAttempt,
): Promise<Success<{ attempt: ProvedAttempt }> | AccessDenied> {
  const denied = await authorize(db, clientOf(attempt), attempt.account, attempt.proof.methods);
  // The browser is signed in to Foyer all the same, so that it can add a second factor there.
  if (denied && startsBrowserSession(attempt)) {
    return { ok: true, attempt: { ...attempt, client: undefined } };
  }
  return denied ?? { ok: true, attempt };
}
