import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Activity, Core, Signer } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import {
  clientsOf,
  keepsSessionIfDenied,
  type ProvedAttempt,
  type SignInAttempt,
} from "../../model/sign-in-attempt.ts";
import {
  type FirstMethod,
  proofOf,
  type SignInMethods,
  type StoredProof,
} from "../../model/sign-in-method.ts";
import type { IssuedToken } from "../../model/token.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { recordRefusal } from "../../services/audit/record-event.ts";
import { checkClientAuthenticated, checkMethodAllowed } from "../../steps/client-access/step.ts";
import { type AccessDenied, authorizeProved } from "../authorization/authorize.ts";
import { prepareRecord, writeRecord } from "../authorization/sign-in-record.ts";
import { countIfRefused, countSignIn, methodOf } from "./count-sign-in.ts";
import { findBrowserToNote, meetBrowser } from "./known-browsers.ts";
import { pauseToAsk, pauseToWait } from "./pause-sign-in.ts";

// The one sign-in, for every method and protocol. A method calls `beginSignIn`, finds out whose
// attempt it is, and calls `completeSignIn`. The steps are listed in `open-core.ts`.

export type SignedIn = Success<{ account: Account; token: IssuedToken }>;

/** A change that belongs to a sign-in, and is made only if nothing refuses it. */
type OnAccepted = (attempt: ProvedAttempt) => Promise<unknown>;

interface Beginning {
  activity?: Activity;
  /** Whose attempt it claims to be. Asked only to log a refusal. */
  findAccount?(): Promise<Account | undefined>;
}

/** Before a method looks at any secret. */
export async function beginSignIn(
  core: Core,
  attempt: SignInAttempt,
  method: FirstMethod,
  { activity = "sign-in", findAccount }: Beginning = {},
): Promise<Refusal | undefined> {
  // Not logged, so that a flood never reaches the database.
  const limited = await core.rateLimits.count(activity, attempt.meta);
  if (limited) {
    return countIfRefused(core, attempt, method, limited);
  }
  const refusal =
    checkClientAuthenticated(core, attempt) ?? checkMethodAllowed(clientsOf(attempt), method);
  if (refusal) {
    await recordRefusal(core, core.db, attempt, await findAccount?.(), refusal);
  }
  const refused = refusal ?? (await screenAnswers(core, attempt.answers));
  return refused && countIfRefused(core, attempt, method, refused);
}

/** Before the transaction in which the steps take them. */
export async function screenAnswers(
  core: Core,
  answers: SignInAttempt["answers"],
): Promise<Refusal | undefined> {
  for (const { answer } of core.steps) {
    const given = answer && answers?.[answer.field];
    const refusal = given && (await answer.screen?.(core, given));
    if (refusal) {
      return refusal;
    }
  }
  return undefined;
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

/** For methods that were just added with a token. The attempt is no fresher than that token. */
export function provedByToken(
  attempt: SignInAttempt,
  account: Account,
  methods: SignInMethods,
  token: StoredProof,
): ProvedAttempt {
  return { ...attempt, account, proof: { ...proofOf(token), methods, isFromToken: true } };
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
    ? await authorizeAttempt(core, trx, authenticated.attempt)
    : authenticated;
  if (!authorized.ok) {
    countSignIn(core, trx, proved, methodOf(proved), authorized);
    return authorized;
  }
  const { attempt, denied } = authorized;
  await onAccepted?.(attempt);

  const signer = (): Promise<Signer> => core.keyring.signer(trx);
  const now = core.clock.now();
  const { record, token } = await prepareRecord({ core, db: trx, attempt, now, signer });
  const browser = await findBrowserToNote(core, trx, attempt);
  await writeRecord(trx, { ...record, browserHash: browser?.hash });
  // A renewal has no event, and is no sign-in.
  if (record.event) {
    countSignIn(core, trx, proved, methodOf(proved), denied);
  }
  if (browser) {
    await meetBrowser(core, trx, { ...attempt, client: proved.client }, browser);
  }
  return { ok: true, account: attempt.account, token: { ...token, browserKey: browser?.key } };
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
    if (step.prompt) {
      await step.prompt(core, trx, attempt);
      await recordRefusal(core, trx, attempt, attempt.account, refusal);
      return (await pauseToWait(core, trx, attempt, step, refusal)) ?? refusal;
    }
    const answer = step.answer && attempt.answers?.[step.answer.field];
    if (!step.answer || !answer?.trim()) {
      const paused = step.answer && (await pauseToAsk(core, trx, attempt, step, refusal));
      return paused ?? recordRefusal(core, trx, attempt, attempt.account, refusal);
    }
    const mayEndInRefusal = step.answer.changesAccount && !keepsSessionIfDenied(attempt);
    const authorized = mayEndInRefusal ? await authorizeAttempt(core, trx, attempt) : undefined;
    if (authorized && !authorized.ok) {
      return authorized;
    }
    const taken = await step.answer.take(core, trx, attempt, answer);
    if (!taken.ok) {
      // One that was given in advance may be out of date, and then its step asks.
      return (
        (step.answer.provesNothing && (await pauseToAsk(core, trx, attempt, step, taken))) || taken
      );
    }
    attempt = { ...attempt, proof: taken.proof };
  }
  return { ok: true, attempt };
}

/** The second stage. */
async function authorizeAttempt(
  core: Core,
  trx: Transaction,
  attempt: ProvedAttempt,
): Promise<Success<{ attempt: ProvedAttempt; denied?: AccessDenied }> | AccessDenied> {
  const denied = await authorizeProved(core, trx, attempt);
  if (!denied) {
    return { ok: true, attempt };
  }
  await recordRefusal(core, trx, attempt, attempt.account, denied);
  return keepsSessionIfDenied(attempt)
    ? { ok: true, attempt: { ...attempt, client: undefined }, denied }
    : denied;
}
