import type { Core } from "../../core/core.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { reportFault } from "../../http/faults.ts";
import { isProgram } from "../../http/negotiation.ts";
import type { Flow } from "../../web/flow.ts";
import type { MailFormOutcome } from "../../web/mail-forms.ts";
import { backToSignIn, findFlow, flowAddress } from "./flow-page.ts";
import type { FormPage } from "./form.ts";
import { showFormPage, typedValue } from "./form.ts";
import type { Notice } from "./notice.ts";
import { showCheckMail } from "./notice.ts";

/** A form that asks for an address, and sends a mail to it. */
export interface MailRequestForm {
  path: string;
  formPage: FormPage["name"];
  notice: Notice["name"];
  isSent(ctx: Context): boolean;
  submit(core: Core, ctx: Context, flow: Flow): MailFormOutcome;
}

/**
 * It signs nobody in, so any client may use it, and any site may post to it. Programs are left to
 * the protocol.
 */
export function mailRequestPage(
  core: Core,
  answer: (ctx: Context, flow: Flow) => Promise<void>,
): Middleware {
  return async (ctx, next) => {
    if (isProgram(ctx)) {
      return next();
    }
    const flow = await findFlow(core, ctx);
    return flow && answer(ctx, flow);
  };
}

export async function answerMailRequest(
  core: Core,
  ctx: Context,
  flow: Flow,
  form: MailRequestForm,
): Promise<void> {
  const outcome = form.isSent(ctx)
    ? await form.submit(core, ctx, flow).catch((error) => reportFault(ctx, error))
    : undefined;
  const { client } = flow;
  const alternative = backToSignIn(ctx, flow);
  if (outcome?.ok) {
    const values = { email: outcome.email.text };
    return showCheckMail(core, ctx, { name: form.notice, values, client, alternative });
  }

  const formPage: FormPage = {
    name: form.formPage,
    fields: ["email"],
    typed: { email: typedValue(ctx, "email") },
    address: flowAddress(ctx, flow, form.path),
    alternative,
    client,
  };
  return showFormPage(core, ctx, formPage, outcome);
}
