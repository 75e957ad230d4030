import { parseEmailAddress } from "../core/accounts/email-address.ts";
import type { Core } from "../core/core.ts";
import { denyEmail, verifyEmail } from "../core/email-verification/email-verification.ts";
import type { Context, Middleware } from "../http/context.ts";
import { reportFault } from "../http/faults.ts";
import type { Flow } from "../http/redirect-flow/flow.ts";
import { submitResend } from "../http/redirect-flow/mail-forms.ts";
import { plainVisitor } from "../http/visitor.ts";
import { backToSignIn, flowAddress, mailFlowPage } from "./flow-page.ts";
import { type Question, showQuestion, typedValue } from "./form.ts";
import { type LinkPage, linkAddress } from "./link-page.ts";
import { showCheckMail, showDone } from "./notice.ts";

const PATH = "/auth/verify-email";

export function resendPage(core: Core): Middleware {
  return mailFlowPage(core, async (ctx, flow) => {
    const email = typedValue(ctx, "email");
    const awaited = ctx.state.query.has("sent") && parseEmailAddress(email ?? "");
    if (awaited) {
      return showVerifyFirst(core, ctx, flow, awaited.text);
    }

    const outcome =
      ctx.method === "POST"
        ? await submitResend(core, ctx, flow).catch((error) => reportFault(ctx, error))
        : undefined;
    const { client } = flow;
    const alternative = backToSignIn(ctx, flow);
    if (outcome?.ok) {
      const values = { email: outcome.email.text };
      return showCheckMail(core, ctx, { name: "resent", values, client, alternative });
    }
    const address = flowAddress(ctx, flow, PATH);
    const question: Question = {
      name: "resend",
      fields: ["email"],
      typed: { email },
      address,
      alternative,
      client,
    };
    return showQuestion(core, ctx, question, outcome);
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
    alternative: { label: "action.noMail", href: flowAddress(ctx, flow, PATH, { email }) },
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
