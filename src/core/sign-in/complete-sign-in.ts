import type { Transaction } from "../../platform/database/database.ts";
import { type Account, isUsable } from "../accounts/account.ts";
import { takesRedirects } from "../clients/client.ts";
import type { Core } from "../core.ts";
import { guessAt, recordSignIn } from "../guessing/guessing.ts";
import { createLink } from "../mail-links/mail-links.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import { checkSecondFactor, type SecondFactorRefusal } from "../second-factor/second-factor.ts";
import { type IssuedToken, issueToken, type Recipient } from "../tokens/issue-token.ts";

export type SignedIn = Success<{ account: Account; token: IssuedToken }>;

export type StepRefusal =
  | Refusal<"account_blocked">
  | Refusal<"email_not_verified", { email: string }>
  | SecondFactorRefusal;

export interface Completion extends Recipient {
  totpCode?: string | undefined;
  /** Set by an operation that has checked the code itself, in this transaction. */
  hasPassedSecondFactor?: boolean;
  /** Whether a page can ask this caller for what is missing. */
  isBrowser?: boolean;
  state?: string | undefined;
}

/** This alone decides what a sign-in still needs, once the visitor has proved who they are. */
export function nextStep(
  core: Core,
  account: Account,
  completion: Completion,
): "unblocking" | "verification" | "second-factor" | undefined {
  if (!isUsable(account)) {
    return "unblocking";
  }
  if (account.state === "inactive" && account.email !== null && mustVerify(core, completion)) {
    return "verification";
  }
  const lacksFactor = account.totpAddedAt !== null && !completion.hasPassedSecondFactor;
  return lacksFactor ? "second-factor" : undefined;
}

/** Call with the account locked or just made. Issues the token if nothing more is needed. */
export async function completeSignIn(
  core: Core,
  trx: Transaction,
  account: Account,
  completion: Completion,
  beforeToken?: () => Promise<unknown>,
): Promise<SignedIn | StepRefusal> {
  const step = nextStep(core, account, completion);
  if (step === "unblocking") {
    return refuse("account_blocked");
  }
  if (step === "verification") {
    return refuse("email_not_verified", { email: account.email ?? "" });
  }

  const refusal = step && (await checkSecondFactor(core, trx, account, completion));
  const { isBrowser, client } = completion;
  if (refusal?.reason === "totp_required" && isBrowser && client && takesRedirects(client)) {
    const { key } = await createLink(core, trx, account, "second-step", completion);
    return { ...refusal, stepKey: key };
  }
  if (refusal) {
    return refusal;
  }

  await beforeToken?.();
  await recordSignIn(trx, guessAt(account, completion.visitor), core.clock.now());
  return { ok: true, account, token: await issueToken(core, trx, account, completion) };
}

/** Auth1's clients count on an unverified account being refused. */
function mustVerify({ settings }: Core, { protocol }: Recipient): boolean {
  const mode = settings.emailVerification;
  return mode === "required" || (mode === "send" && protocol === "auth1");
}
