import type { Core } from "../../core/core.ts";
import {
  correctAwaitedEmail,
  isCorrectable,
  mayCorrect,
} from "../../core/features/email-change/correct-email.ts";
import { lacksSecondFactor } from "../../core/model/account.ts";
import type { Middleware } from "../../http/context.ts";
import { totpField } from "../../http/input/sign-in-fields.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { emailField } from "../../web/mail-forms.ts";
import { keepWaitingKey, readWaitingKey } from "../../web/paused-sign-in.ts";
import { backToSignIn, flowAddress, openFlow } from "../forms/flow-page.ts";
import { type FormPage, showFormPage, submitForm, typedValue, withFields } from "../forms/form.ts";
import {
  CORRECTION_PATH,
  findWaiting,
  leadToWaiting,
  leaveWaiting,
  waitingAddress,
} from "./awaited-address.ts";

// "Wrong address? Correct it", for a sign-in that waits for its address.

const correctionFields = emailField.extend(totpField.shape);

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
      problem:
        outcome?.reason === "email_taken" && account.passwordHash === null
          ? { key: "signIn.connectInstead" }
          : undefined,
      links: [backToSignIn(ctx, flow)],
      typed: { email: typedValue(ctx, "email") ?? email },
      address: flowAddress(ctx, flow, CORRECTION_PATH, { of: typo }),
      alternative: { label: "action.cancel", href: waitingAddress(ctx, flow, email) },
      client: flow.client,
    };
    return showFormPage(core, ctx, formPage, outcome);
  };
}
