import type { Core } from "../../core/core.ts";
import { isPaused, isWaiting } from "../../core/flows/sign-in/pause-sign-in.ts";
import {
  type PausedSignIn,
  readPausedSignIn,
  resumeSignIn,
} from "../../core/flows/sign-in/resume-sign-in.ts";
import { isVerified } from "../../core/model/account.ts";
import { parseEmailAddress, storedAddress } from "../../core/model/email-address.ts";
import type { Refused } from "../../core/model/refusals.ts";
import { freshFor } from "../../core/services/permissions/freshness.ts";
import { awaitsVerification } from "../../core/steps/email-verification/email-verification.ts";
import { emailVerificationStep } from "../../core/steps/email-verification/step.ts";
import type { Context } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { reportFault } from "../../http/faults.ts";
import { isNavigation } from "../../http/negotiation.ts";
import type { Action } from "../../http/render.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { redirectWithToken } from "../../web/callback.ts";
import type { Flow } from "../../web/flow.ts";
import { submitResend } from "../../web/mail-forms.ts";
import { showCheckMail } from "../../web/notice.ts";
import { goToStep, keepIfWaiting, readWaitingKey, WAITING_PATH } from "../../web/paused-sign-in.ts";
import { backToSignIn, flowAddress } from "../forms/flow-page.ts";
import { type FormPage, showFormPage, typedValue } from "../forms/form.ts";

// The pages of a sign-in that waits until its address is confirmed.

export const CORRECTION_PATH = `${WAITING_PATH}/correct`;

/** Answers a form whose sign-in has been refused for its address. */
export async function askToConfirm(
  core: Core,
  ctx: Context,
  flow: Flow,
  refusal: Refused<"email_not_verified">,
): Promise<void> {
  keepIfWaiting(core, ctx, refusal);
  return leadToWaiting(core, ctx, flow, refusal.email, isWaiting(refusal));
}

/** A browser gets a page that it can reload. */
export async function leadToWaiting(
  core: Core,
  ctx: Context,
  flow: Flow,
  email: string,
  mayCorrectIt: boolean,
): Promise<void> {
  return isNavigation(ctx)
    ? ctx.redirect(waitingAddress(ctx, flow, email))
    : showVerifyFirst(core, ctx, flow, email, mayCorrectIt);
}

/**
 * "Check your mail". Reloading it goes on if the link was opened elsewhere, but only while the sign-in
 * is fresh: whoever reloads it later may be the next person at this browser.
 */
export async function waitingPage(
  core: Core,
  ctx: Context,
  flow: Flow,
  email: string,
): Promise<void> {
  const key = readWaitingKey(ctx, email);
  if (!key) {
    return showVerifyFirst(core, ctx, flow, email, false);
  }
  const waiting = await findWaiting(core, key);
  // It may have been corrected since.
  const awaited = unconfirmedAddress(core, waiting);
  if (awaited) {
    return showVerifyFirst(core, ctx, flow, awaited, true);
  }
  const isFresh = waiting && freshFor(core, { ...waiting.proof, isSilent: false }) >= 0;
  if (!isFresh || !(await goOnIfConfirmed(core, ctx, key))) {
    return leaveWaiting(core, ctx, flow, email);
  }
}

export async function leaveWaiting(
  core: Core,
  ctx: Context,
  flow: Flow,
  email: string,
): Promise<void> {
  const key = readWaitingKey(ctx, email);
  const read = key ? await readPausedSignIn(core, key) : undefined;
  // The cookie ends before the record is swept, so only a deletion leaves it without one.
  if (read?.ok === false && read.fault === "unknown") {
    const action = {
      label: "signIn.toSignUp",
      href: flowAddress(ctx, flow, "/auth/signup"),
    } as const;
    return showErrorPage(ctx, {
      status: 410,
      name: "signUpGone",
      values: { email },
      client: flow.client,
      action,
    });
  }
  const account = read?.ok ? read.signIn.account : undefined;
  const confirmed =
    account && isVerified(account) ? { email: account.email ?? "", confirmed: "1" } : {};
  ctx.redirect(flowAddress(ctx, flow, "/auth/login", confirmed));
}

/** False if no sign-in of this browser was waiting for that, or if it cannot go on now. */
export async function goOnIfConfirmed(
  core: Core,
  ctx: Context,
  key: string | undefined,
): Promise<boolean> {
  const waiting = await findWaiting(core, key);
  if (!key || !waiting?.client || waiting.account.state === "inactive") {
    return false;
  }
  const flow = { client: waiting.client, state: waiting.state };
  const outcome = await resumeSignIn(core, key, { meta: requestMeta(core, ctx), answers: {} });
  if (outcome.ok) {
    redirectWithToken(ctx, flow, outcome.token);
  } else if (isPaused(outcome)) {
    goToStep(ctx, flow, outcome);
  }
  return outcome.ok || isPaused(outcome);
}

/** The address for which a sign-in of this browser still waits, if it is the one named. */
export async function awaitedAddress(
  core: Core,
  ctx: Context,
  named: string | undefined,
): Promise<string | undefined> {
  return unconfirmedAddress(core, await findWaiting(core, readWaitingKey(ctx, named ?? null)));
}

function unconfirmedAddress(core: Core, waiting: PausedSignIn | undefined): string | undefined {
  const account = waiting?.account;
  return account?.email && awaitsVerification(core, account) ? account.email : undefined;
}

/** "Send it again". Whoever sees their typo here and mends it is led to the correction. */
export async function resendAwaited(
  core: Core,
  ctx: Context,
  flow: Flow,
  email: string,
): Promise<void> {
  const typed =
    ctx.method === "POST" ? parseEmailAddress(typedValue(ctx, "email") ?? "") : undefined;
  if (typed && typed.key !== storedAddress(email).key) {
    ctx.state.result = "deferred";
    return ctx.redirect(flowAddress(ctx, flow, CORRECTION_PATH, { of: email, email: typed.text }));
  }
  const outcome =
    ctx.method === "POST"
      ? await submitResend(core, ctx, flow).catch((error) => reportFault(ctx, error))
      : undefined;
  if (outcome?.ok) {
    return leadToWaiting(core, ctx, flow, email, true);
  }
  const formPage: FormPage = {
    name: "resend",
    fields: ["email"],
    typed: { email: typedValue(ctx, "email") ?? email },
    address: flowAddress(ctx, flow, WAITING_PATH, { of: email }),
    alternative: toCorrection(ctx, flow, email),
    links: [backToSignIn(ctx, flow)],
    client: flow.client,
  };
  return showFormPage(core, ctx, formPage, outcome);
}

function toCorrection(ctx: Context, flow: Flow, of: string): Action {
  return { label: "action.wrongAddress", href: flowAddress(ctx, flow, CORRECTION_PATH, { of }) };
}

function showVerifyFirst(
  core: Core,
  ctx: Context,
  flow: Flow,
  email: string,
  isOwn: boolean,
): Promise<void> {
  return showCheckMail(core, ctx, {
    address: waitingAddress(ctx, flow, email),
    name: isOwn ? "awaited" : "verifyFirst",
    values: { email },
    client: flow.client,
    alternative: { label: "action.noMail", href: flowAddress(ctx, flow, WAITING_PATH, { email }) },
    links: [isOwn ? toCorrection(ctx, flow, email) : undefined, backToSignIn(ctx, flow)],
  });
}

export function waitingAddress(ctx: Context, flow: Flow, email: string): string {
  return flowAddress(ctx, flow, WAITING_PATH, { email, sent: "1" });
}

export async function findWaiting(
  core: Core,
  key: string | undefined,
): Promise<PausedSignIn | undefined> {
  const read = key ? await readPausedSignIn(core, key) : undefined;
  return read?.ok && read.signIn.step === emailVerificationStep.name ? read.signIn : undefined;
}
