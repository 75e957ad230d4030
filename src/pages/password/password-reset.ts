import * as z from "zod";
import type { Core } from "../../core/core.ts";
import {
  abortPasswordReset,
  resetPassword,
} from "../../core/features/password-reset/password-reset.ts";
import { isPaused } from "../../core/flows/sign-in/pause-sign-in.ts";
import { isVerified } from "../../core/model/account.ts";
import { LANGUAGES } from "../../core/model/language.ts";
import { isWelcomeLink } from "../../core/model/token.ts";
import { yieldsOnlyAddress } from "../../core/steps/email-verification/prove-mailbox.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { readBodyFields, text } from "../../http/input/fields.ts";
import { requestMetaWithBackend } from "../../http/request-meta.ts";
import { redirectWithToken } from "../../web/callback.ts";
import { submitResetRequest } from "../../web/mail-forms.ts";
import { showDone } from "../../web/notice.ts";
import { goToStep } from "../../web/paused-sign-in.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { type LinkForm, type LinkPage, linkAddress, type OpenLink } from "../forms/link-page.ts";
import {
  answerMailRequest,
  type MailRequestForm,
  mailRequestPage,
} from "../forms/mail-request-page.ts";

const passwordField = z.object({ password: text.optional() });

const RESET_REQUEST: MailRequestForm = {
  path: "/auth/password-reset",
  formPage: "resetRequest",
  notice: "resetSent",
  // A GET that names an address sends the mail, as the protocol has it. A HEAD never does.
  isSent: ({ method, state }) =>
    method === "POST" || (method === "GET" && !!state.query.get("email")),
  submit: submitResetRequest,
};

export function resetRequestPage(core: Core): Middleware {
  return mailRequestPage(core, (ctx, flow) => answerMailRequest(core, ctx, flow, RESET_REQUEST));
}

function askForPassword(ctx: Context, link: OpenLink): LinkForm {
  const typed = { email: link.account.email ?? "" };
  if (isWelcomeLink(link)) {
    return { name: "welcome", fields: ["account", "newPassword"], typed };
  }
  return {
    name: isVerified(link.account) ? "reset" : "resetUnverified",
    fields: ["account", "newPassword"],
    typed,
    alternative: { label: "mail.abort", href: linkAddress(ctx, "abort", link) },
  };
}

function askToRelease(ctx: Context, { client, state, account }: OpenLink): LinkForm {
  const email = account.email ?? "";
  const href = client && flowAddress(ctx, { client, state }, "/auth/verify-email", { email });
  return {
    name: "releaseAddress",
    isDestructive: true,
    alternative: href ? { label: "action.confirmInstead", href } : undefined,
  };
}

export const resetLink: LinkPage = {
  name: "reset",
  purpose: "reset-password",
  isLanguageUnknown: (link) => isWelcomeLink(link) && link.account.language === LANGUAGES[0],
  ask: (core, ctx, link) =>
    yieldsOnlyAddress(core, link.account) ? askToRelease(ctx, link) : askForPassword(ctx, link),

  act: async (core, ctx, { key, client, state }) => {
    const input = readBodyFields(ctx, passwordField);
    const meta = await requestMetaWithBackend(core, ctx);
    const outcome = input.ok ? await resetPassword(core, { ...input.fields, key, meta }) : input;
    if (!outcome.ok) {
      return client && isPaused(outcome) ? goToStep(ctx, { client }, outcome) : outcome;
    }
    if (outcome.isReleased) {
      return showDone(ctx, { name: "denied", client });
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
