import { parseEmailAddress } from "../core/accounts/email-address.ts";
import type { Core } from "../core/core.ts";
import { denyEmail, verifyEmail } from "../core/email-verification/email-verification.ts";
import type { Context, Middleware } from "../http/context.ts";
import type { Flow } from "../http/redirect-flow/flow.ts";
import { submitResend } from "../http/redirect-flow/mail-forms.ts";
import { plainVisitor } from "../http/visitor.ts";
import { flowAddress } from "./flow-page.ts";
import { typedValue } from "./form.ts";
import { type LinkPage, linkAddress } from "./link-page.ts";
import type { MailRequestForm } from "./mail-request-page.ts";
import { answerMailRequest, mailRequestPage } from "./mail-request-page.ts";
import { showCheckMail, showDone } from "./notice.ts";

const RESEND: MailRequestForm = {
  path: "/auth/verify-email",
  question: "resend",
  notice: "resent",
  isSent: (ctx) => ctx.method === "POST",
  submit: submitResend,
};

export function resendPage(core: Core): Middleware {
  return mailRequestPage(core, (ctx, flow) => {
    const awaited =
      ctx.state.query.has("sent") && parseEmailAddress(typedValue(ctx, "email") ?? "");
    return awaited
      ? showVerifyFirst(core, ctx, flow, awaited.text)
      : answerMailRequest(core, ctx, flow, RESEND);
  });
}

export function showVerifyFirst(
  core: Core,
  ctx: Context,
  flow: Flow,
  email: string,
): Promise<void> {
  return showCheckMail(core, ctx, {
    name: "verifyFirst",
    values: { email },
    client: flow.client,
    alternative: { label: "action.noMail", href: flowAddress(ctx, flow, RESEND.path, { email }) },
  });
}

export const verifyLink: LinkPage = {
  name: "verify",
  purpose: "verify-email",
  ask: (_core, ctx, link) => ({
    name: "verify",
    alternative: { label: "mail.deny", href: linkAddress(ctx, "deny", link) },
  }),
  act: async (core, ctx, { key, client }) => {
    const outcome = await verifyEmail(core, key, plainVisitor(core, ctx));
    return outcome.ok ? showDone(ctx, { name: "verified", client }) : outcome;
  },
};

export const denyLink: LinkPage = {
  name: "deny",
  purpose: "verify-email",
  ask: (_core, ctx, link) => ({
    name: "deny",
    alternative: { label: "action.itWasMe", href: linkAddress(ctx, "verify", link) },
  }),
  act: async (core, ctx, { key, client }) => {
    const outcome = await denyEmail(core, key, plainVisitor(core, ctx));
    return outcome.ok ? showDone(ctx, { name: "denied", client }) : outcome;
  },
};
