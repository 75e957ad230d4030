import type { Core } from "../../core/core.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { reportFault } from "../../http/faults.ts";
import { backToApp } from "../../http/message-page.ts";
import { isNavigation, isProgram } from "../../http/negotiation.ts";
import type { Flow } from "../../web/flow.ts";
import type { MailFormOutcome } from "../../web/mail-forms.ts";
import { type Notice, showCheckMail } from "../../web/notice.ts";
import { carriedAddress, carryAddress } from "./carried-address.ts";
import { backToSignIn, findFlow, flowAddress } from "./flow-page.ts";
import { type FormPage, showFormPage, typedValue } from "./form.ts";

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
  const mailed = ctx.method === "GET" && (await carriedAddress(core, ctx, "mailed"));
  if (mailed) {
    return showMailed(core, ctx, flow, form, mailed);
  }
  const outcome = form.isSent(ctx)
    ? await form.submit(core, ctx, flow).catch((error) => reportFault(ctx, error))
    : undefined;
  if (outcome?.ok) {
    const email = outcome.email.text;
    // An app's own link or form may have asked, and reloading that would send the mail again.
    return isNavigation(ctx)
      ? ctx.redirect(flowAddress(ctx, flow, form.path, await carryAddress(core, email, "mailed")))
      : showMailed(core, ctx, flow, form, email);
  }
  const formPage: FormPage = {
    name: form.formPage,
    fields: ["email"],
    typed: { email: typedValue(ctx, "email") ?? (await carriedAddress(core, ctx)) },
    address: flowAddress(ctx, flow, form.path),
    alternative: backToSignIn(ctx, flow) ?? backToApp(flow.client, "action.backToApp"),
    client: flow.client,
  };
  return showFormPage(core, ctx, formPage, outcome);
}

function showMailed(
  core: Core,
  ctx: Context,
  flow: Flow,
  form: MailRequestForm,
  email: string,
): Promise<void> {
  const href = flowAddress(ctx, flow, form.path);
  return showCheckMail(core, ctx, {
    name: form.notice,
    values: { email },
    client: flow.client,
    alternative: { label: "action.otherAddress", href },
    links: [backToSignIn(ctx, flow)],
  });
}
