import type { Core } from "../../core/core.ts";
import {
  correctAwaitedEmail,
  isCorrectable,
  mayCorrect,
} from "../../core/features/email-change/correct-email.ts";
import { isPaused, isWaiting } from "../../core/flows/sign-in/pause-sign-in.ts";
import {
  type PausedSignIn,
  readPausedSignIn,
  resumeSignIn,
} from "../../core/flows/sign-in/resume-sign-in.ts";
import { lacksSecondFactor } from "../../core/model/account.ts";
import type { Refused } from "../../core/model/refusals.ts";
import { freshFor } from "../../core/services/permissions/freshness.ts";
import { awaitsVerification } from "../../core/steps/email-verification/email-verification.ts";
import { emailVerificationStep } from "../../core/steps/email-verification/step.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { showErrorPage } from "../../http/error-page.ts";
import { totpField } from "../../http/input/sign-in-fields.ts";
import { isNavigation } from "../../http/negotiation.ts";
import type { Action } from "../../http/render.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { redirectWithToken } from "../../web/callback.ts";
import type { Flow } from "../../web/flow.ts";
import { emailField } from "../../web/mail-forms.ts";
import { showCheckMail } from "../../web/notice.ts";
import {
  goToStep,
  keepIfWaiting,
  keepWaitingKey,
  readWaitingKey,
  WAITING_PATH,
} from "../../web/paused-sign-in.ts";
import { backToSignIn, flowAddress, openFlow } from "../forms/flow-page.ts";
import { type FormPage, showFormPage, submitForm, typedValue, withFields } from "../forms/form.ts";

// The pages of a sign-in that waits until its address is confirmed.

export const CORRECTION_PATH = `${WAITING_PATH}/correct`;

const correctionFields = emailField.extend(totpField.shape);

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
async function leadToWaiting(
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
  if (waiting?.account.email && awaitsVerification(core, waiting.account)) {
    return showVerifyFirst(core, ctx, flow, waiting.account.email, true);
  }
  const isFresh = waiting && freshFor(core, { ...waiting.proof, isSilent: false }) >= 0;
  if (!isFresh || !(await goOnIfConfirmed(core, ctx, key))) {
    return leaveWaiting(core, ctx, flow, email);
  }
}

async function leaveWaiting(core: Core, ctx: Context, flow: Flow, email: string): Promise<void> {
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
  ctx.redirect(flowAddress(ctx, flow, "/auth/login"));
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

export function correctionPage(core: Core): Middleware {
  return async (ctx) => {
    const flow = await openFlow(core, ctx);
    if (!flow) {
      return;
    }
    const typo = typedValue(ctx, "of") ?? "";
    const key = readWaitingKey(ctx, typo);
    const waiting = await findWaiting(core, key);
    if (!key || !waiting || !isCorrectable(waiting.account)) {
      ctx.state.result = "deferred";
      return leaveWaiting(core, ctx, flow, typo);
    }
    if (!mayCorrect(core, waiting)) {
      const again = { prompt: "login", email: waiting.account.email ?? "", problem: "correction" };
      ctx.state.result = "deferred";
      return ctx.redirect(flowAddress(ctx, flow, "/auth/login", again));
    }
    const correct = (): ReturnType<typeof correctAwaitedEmail> =>
      withFields(ctx, correctionFields, (fields) =>
        correctAwaitedEmail(core, key, { ...fields, meta: requestMeta(core, ctx) }),
      );
    const outcome = ctx.method === "POST" ? await submitForm(ctx, correct) : undefined;
    if (outcome?.ok) {
      keepWaitingKey(core, ctx, outcome.email.text, key);
      return leadToWaiting(core, ctx, flow, outcome.email.text, true);
    }
    const { account, proof } = waiting;
    const email = account.email ?? "";
    ctx.state.accountLanguage = account.language;
    const formPage: FormPage = {
      name: "correctEmail",
      values: { email },
      fields: ["newEmail", lacksSecondFactor(account, proof.methods) && "totpCode"],
      typed: { email: typedValue(ctx, "email") ?? email },
      address: flowAddress(ctx, flow, CORRECTION_PATH, { of: typo }),
      alternative: { label: "action.cancel", href: waitingAddress(ctx, flow, email) },
      client: flow.client,
    };
    return showFormPage(core, ctx, formPage, outcome);
  };
}

/** If a sign-in of this browser waits for that address. */
export function correctionLink(ctx: Context, flow: Flow, email: string): Action | undefined {
  return readWaitingKey(ctx, email) ? toCorrection(ctx, flow, email) : undefined;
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
    name: isOwn ? "awaited" : "verifyFirst",
    values: { email },
    client: flow.client,
    alternative: { label: "action.noMail", href: flowAddress(ctx, flow, WAITING_PATH, { email }) },
    links: [isOwn ? toCorrection(ctx, flow, email) : undefined, backToSignIn(ctx, flow)],
  });
}

function waitingAddress(ctx: Context, flow: Flow, email: string): string {
  return flowAddress(ctx, flow, WAITING_PATH, { email, sent: "1" });
}

async function findWaiting(core: Core, key: string | undefined): Promise<PausedSignIn | undefined> {
  const read = key ? await readPausedSignIn(core, key) : undefined;
  return read?.ok && read.signIn.step === emailVerificationStep.name ? read.signIn : undefined;
}
