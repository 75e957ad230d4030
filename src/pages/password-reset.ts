import * as z from "zod";
import { isVerified } from "../core/accounts/account.ts";
import type { Core } from "../core/core.ts";
import { abortPasswordReset, resetPassword } from "../core/password-reset/password-reset.ts";
import type { Middleware } from "../http/context.ts";
import { readBodyFields, text } from "../http/input/fields.ts";
import { redirectWithToken } from "../http/redirect-flow/callback.ts";
import { submitResetRequest } from "../http/redirect-flow/mail-forms.ts";
import { goToSecondStep, isOpenStep } from "../http/redirect-flow/second-step.ts";
import { visitorOf } from "../http/visitor.ts";
import { type LinkPage, linkAddress } from "./link-page.ts";
import type { MailRequestForm } from "./mail-request-page.ts";
import { answerMailRequest, mailRequestPage } from "./mail-request-page.ts";
import { showDone } from "./notice.ts";

const passwordField = z.object({ password: text.optional() });

const RESET_REQUEST: MailRequestForm = {
  path: "/auth/password-reset",
  question: "resetRequest",
  notice: "resetSent",
  // A GET that names an address sends the mail, as the protocol has it. A HEAD never does.
  isSent: ({ method, state }) =>
    method === "POST" || (method === "GET" && !!state.query.get("email")),
  submit: submitResetRequest,
};

export function resetRequestPage(core: Core): Middleware {
  return mailRequestPage(core, (ctx, flow) => answerMailRequest(core, ctx, flow, RESET_REQUEST));
}

export const resetLink: LinkPage = {
  name: "reset",
  purpose: "reset-password",
  ask: (_core, ctx, link) => ({
    name: isVerified(link.account) ? "reset" : "resetUnverified",
    fields: ["account", "newPassword"],
    typed: { email: link.account.email ?? "" },
    alternative: { label: "mail.abort", href: linkAddress(ctx, "abort", link) },
  }),

  act: async (core, ctx, { key, client, state }) => {
    const input = readBodyFields(ctx, passwordField);
    const visitor = await visitorOf(core, ctx);
    const outcome = input.ok ? await resetPassword(core, { ...input.fields, key, visitor }) : input;
    if (!outcome.ok) {
      return client && isOpenStep(outcome) ? goToSecondStep(ctx, { client }, outcome) : outcome;
    }
    return outcome.token && client
      ? redirectWithToken(ctx, { client, state }, outcome.token)
      : showDone(ctx, { name: "passwordSet", client });
  },
};

export const abortLink: LinkPage = {
  name: "abort",
  purpose: "reset-password",
  ask: () => ({ name: "abort" }),
  act: async (core, ctx, { key, client }) => {
    const outcome = await abortPasswordReset(core, key);
    return outcome.ok ? showDone(ctx, { name: "aborted", client }) : outcome;
  },
};
