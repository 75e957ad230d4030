import type { Core } from "../../core/core.ts";
import { proofNeededToVerify, verifyEmail } from "../../core/features/account/verify-email.ts";
import { parseEmailAddress } from "../../core/model/email-address.ts";
import { denyEmail } from "../../core/steps/email-verification/email-verification.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { text } from "../../http/input/fields.ts";
import { requestMeta } from "../../http/request-meta.ts";
import type { Flow } from "../../web/flow.ts";
import { submitResend } from "../../web/mail-forms.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { typedValue } from "../forms/form.ts";
import { type LinkPage, linkAddress } from "../forms/link-page.ts";
import {
  answerMailRequest,
  type MailRequestForm,
  mailRequestPage,
} from "../forms/mail-request-page.ts";
import { showCheckMail, showDone } from "../forms/notice.ts";

const RESEND: MailRequestForm = {
  path: "/auth/verify-email",
  formPage: "resend",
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
  ask: async (core, ctx, link) => {
    const needed = await proofNeededToVerify(core, link.account, requestMeta(core, ctx));
    return {
      name: needed === "password" ? "verifyAdded" : "verify",
      fields: [needed === "password" && "password"],
      problem: needed === "session" ? { key: "refusal.signInNeeded" } : undefined,
      alternative: { label: "mail.deny", href: linkAddress(ctx, "deny", link) },
    };
  },
  act: async (core, ctx, { key, client }) => {
    const password = text.safeParse(ctx.state.body.fields.get("password")).data || undefined;
    const outcome = await verifyEmail(core, { key, password, meta: requestMeta(core, ctx) });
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
    const outcome = await denyEmail(core, key, requestMeta(core, ctx));
    return outcome.ok ? showDone(ctx, { name: "denied", client }) : outcome;
  },
};
