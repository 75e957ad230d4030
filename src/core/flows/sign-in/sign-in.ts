import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Account, isUsable } from "../../model/account.ts";
import { takesRedirects } from "../../model/client.ts";
import { endsAtFoyer } from "../../model/own-client.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { BY_PASSWORD, hasSecondFactor, type SignInMethods } from "../../model/sign-in-method.ts";
import type { IssuedToken } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { recordSignIn, tryAt } from "../../services/throttle/throttle.ts";
import { startBrowserSession } from "../../services/tokens/browser-sessions.ts";
import { createOneTimeToken } from "../../services/tokens/one-time-tokens.ts";
import { type AccessDenied, checkClientAccess } from "../../steps/client-access/client-access.ts";
import { checkSecondFactor, type SecondFactorRefusal } from "../../steps/mfa/step.ts";
import { issueToken } from "../authorization/mint-tokens.ts";
import type { TokenRequest } from "../authorization/token-rows.ts";

export type SignedIn = Success<{ account: Account; token: IssuedToken }>;

export type StepRefusal =
  Refused<"account_blocked"> | Refused<"email_not_verified"> | SecondFactorRefusal | AccessDenied;

export interface Completion extends TokenRequest {
  totpCode?: string | undefined;
  /** Whether a page can ask this caller for what is missing. */
  isBrowser?: boolean;
  /** Whether it happens on Foyer's own pages, and so signs the browser in to Foyer too. */
  isHosted?: boolean | undefined;
  state?: string | undefined;
}

/** This alone decides what a sign-in still needs, once the visitor has proved who they are. */
export function nextStep(
  core: Core,
  account: Account,
  recipient: Pick<TokenRequest, "protocol" | "methods">,
): "unblocking" | "verification" | "second-factor" | undefined {
  if (!isUsable(account)) {
    return "unblocking";
  }
  if (account.state === "inactive" && account.email !== null && mustVerify(core, recipient)) {
    return "verification";
  }
  const hasPassed = hasSecondFactor(recipient.methods ?? BY_PASSWORD);
  return account.totpAddedAt !== null && !hasPassed ? "second-factor" : undefined;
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
  const { isBrowser, client, methods: proved = BY_PASSWORD } = completion;
  if (refusal?.reason === "totp_required" && isBrowser && client && takesRedirects(client)) {
    const { key } = await createOneTimeToken(core, trx, account, "second-step", completion, {
      methods: proved,
      sessionId: completion.sessionId,
    });
    return { ...refusal, stepKey: key };
  }
  if (refusal) {
    return refusal;
  }

  const methods: SignInMethods = step ? [...proved, "totp"] : proved;
  const denied = await checkClientAccess(trx, client ?? completion.meta.backend, {
    account,
    methods,
  });
  // On Foyer's pages the browser is signed in all the same, so that it can add a second factor.
  if (denied && !completion.isHosted) {
    return denied;
  }

  await beforeToken?.();
  const complete = { ...completion, methods, ...(denied && { client: undefined }) };
  await recordSignIn(trx, tryAt(account, completion.meta), core.clock.now());
  await recordEvent(core, trx, "signed_in", complete, { account, detail: describeWay(complete) });
  return { ok: true, account, token: await issueTokens(core, trx, account, complete) };
}

/** For the audit log. */
export function describeWay({ protocol, methods = BY_PASSWORD, sessionId }: TokenRequest): string {
  return [protocol ?? [], sessionId ? "browser session" : methods].flat().join(", ");
}

async function issueTokens(
  core: Core,
  trx: Transaction,
  account: Account,
  recipient: Completion,
): Promise<IssuedToken> {
  if (!recipient.isHosted) {
    return issueToken(core, trx, account, recipient);
  }
  const issue = { trx, account, recipient, now: core.clock.now() };
  const browserSession = await startBrowserSession(issue);
  if (!recipient.client) {
    return { ...browserSession, browserSession, isWithheld: true };
  }
  const token = endsAtFoyer(recipient.client)
    ? browserSession
    : await issueToken(core, trx, account, { ...recipient, sessionId: browserSession.id });
  return { ...token, browserSession };
}

/** Auth1's clients count on an unverified account being refused. */
function mustVerify({ settings }: Core, { protocol }: Pick<TokenRequest, "protocol">): boolean {
  const mode = settings.emailVerification;
  return mode === "required" || (mode === "send" && protocol === "auth1");
}
