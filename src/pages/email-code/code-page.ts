import type { Core } from "../../core/core.ts";
import type { SignedIn } from "../../core/flows/sign-in/sign-in.ts";
import { offersEmailCode, readChallenge } from "../../core/methods/email-code/challenge.ts";
import { requestCode } from "../../core/methods/email-code/request-code.ts";
import { signInWithCode } from "../../core/methods/email-code/sign-in.ts";
import { OWN_CLIENT_ID } from "../../core/model/own-client.ts";
import type { Refusal } from "../../core/outcome.ts";
import { findBrowserSession } from "../../core/services/tokens/browser-sessions.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { isProgram } from "../../http/negotiation.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { CODE_PATH, codeFields } from "../../web/code-form.ts";
import { isHostedForm } from "../../web/csrf.ts";
import type { Flow } from "../../web/flow.ts";
import { flowAttempt } from "../../web/flow.ts";
import { isFromForeignSite, refuseForeignSite } from "../../web/form-origin.ts";
import { toLocalMailbox } from "../../web/notice.ts";
import { keepStepSecret, readStepSecret, readWaitingKey } from "../../web/paused-sign-in.ts";
import { carriedAddress } from "../forms/carried-address.ts";
import type { Field } from "../forms/fields.ts";
import { FIELDS } from "../forms/fields.ts";
import { backToSignIn, flowAddress, openFlow } from "../forms/flow-page.ts";
import type { FormPage } from "../forms/form.ts";
import { showFormPage, submitForm, typedValue, withFields } from "../forms/form.ts";
import { prefilledByLink } from "../sign-in/credentials-page.ts";
import { leadOn, showMethodOff } from "../sign-in/lead-on.ts";
import { lacksInvite, showCodeOver, toNewCode } from "./next-steps.ts";

const CODE: Field = { ...FIELDS.totpCode, name: "code" };

/** Asks for an address, and with a `challenge` for the code that was mailed to it. */
export function codePage(core: Core): Middleware {
  return async (ctx, next) => {
    if (isProgram(ctx)) {
      return next();
    }
    const flow = await openFlow(core, ctx);
    if (!flow) {
      return;
    }
    if (!offersEmailCode(core, flow.client)) {
      return showMethodOff(ctx, flow);
    }
    const key = typedValue(ctx, "challenge");
    return key ? askForCode(core, ctx, flow, key) : askForAddress(core, ctx, flow);
  };
}

async function askForAddress(core: Core, ctx: Context, flow: Flow): Promise<void> {
  const isAppsForm = ctx.method === "POST" && !isHostedForm(ctx);
  if (isAppsForm && isFromForeignSite(ctx, flow.client)) {
    return refuseForeignSite(core, ctx, flow.client);
  }
  const invite = typedValue(ctx, "invite")?.slice(0, 100);
  const send = (): ReturnType<typeof requestCode> =>
    withFields(ctx, codeFields, async ({ email }) =>
      requestCode(core, await flowAttempt(core, ctx, flow, "hosted"), { email, invite }),
    );
  const outcome =
    ctx.method === "POST" ? await (isAppsForm ? send() : submitForm(ctx, send)) : undefined;
  if (outcome?.ok) {
    const { challenge, browserSecret = "" } = outcome;
    keepStepSecret(ctx, CODE_PATH, challenge, browserSecret);
    return ctx.redirect(flowAddress(ctx, flow, CODE_PATH, { challenge }));
  }
  const isAtFoyer = flow.client.clientID === OWN_CLIENT_ID;
  const own = isAtFoyer
    ? (await findBrowserSession(core, requestMeta(core, ctx)))?.account.email
    : null;
  const formPage: FormPage = {
    name: "codeRequest",
    fields: ["email"],
    typed: {
      email: typedValue(ctx, "email") ?? (await carriedAddress(core, ctx)) ?? own ?? undefined,
    },
    address: flowAddress(ctx, flow, CODE_PATH, { invite, prompt: prefilledByLink(ctx).prompt }),
    alternative: backToSignIn(ctx, flow),
    client: flow.client,
  };
  return showFormPage(core, ctx, formPage, outcome);
}

async function askForCode(core: Core, ctx: Context, given: Flow, key: string): Promise<void> {
  const browserSecret = readStepSecret(ctx, key);
  const challenge = await readChallenge(core, key, browserSecret);
  // A program's challenge has no secret, and must not sign a visitor in to a stranger's account.
  if (!challenge || challenge.fault || !browserSecret) {
    return showCodeOver(core, ctx, given, browserSecret ? challenge : undefined);
  }
  const flow = { ...given, state: challenge.saved.state };
  const answer = (): Promise<SignedIn | Refusal> =>
    withFields(ctx, codeFields, async ({ code = "", invite }) => {
      const attempt = await flowAttempt(core, ctx, flow, "hosted");
      const waitingKey = readWaitingKey(ctx, challenge.saved.email);
      return signInWithCode(core, attempt, {
        challenge: key,
        code,
        browserSecret,
        invite,
        waitingKey,
      });
    });
  const outcome = ctx.method === "POST" ? await submitForm(ctx, answer) : undefined;
  if (outcome && (await leadOn(core, ctx, flow, outcome))) {
    return;
  }
  const refusal = outcome?.ok ? undefined : outcome;
  if (refusal?.reason === "code_over") {
    return showCodeOver(core, ctx, flow, challenge);
  }
  const asksForInvite = lacksInvite(ctx, refusal);
  const formPage: FormPage = {
    name: core.settings.signUp === "closed" ? "codeIfKnown" : "code",
    values: { email: challenge.saved.email },
    fields: [CODE, asksForInvite && "invite"],
    // Only a right code gets as far as the invite.
    typed: asksForInvite
      ? { code: typedValue(ctx, "code"), invite: typedValue(ctx, "invite") }
      : {},
    address: flowAddress(ctx, flow, CODE_PATH, { challenge: key }),
    alternative: await toNewCode(core, ctx, flow, challenge),
    links: [toLocalMailbox(core, ctx), backToSignIn(ctx, flow)],
    client: flow.client,
  };
  return showFormPage(core, ctx, formPage, refusal);
}
