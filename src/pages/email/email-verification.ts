import type { Core } from "../../core/core.ts";
import { proofNeededToVerify, verifyEmail } from "../../core/features/account/verify-email.ts";
import { usesRedirectFlow } from "../../core/model/client.ts";
import { parseEmailAddress } from "../../core/model/email-address.ts";
import { denyEmail } from "../../core/steps/email-verification/email-verification.ts";
import type { Context, Middleware } from "../../http/context.ts";
import { text } from "../../http/input/fields.ts";
import { requestMeta } from "../../http/request-meta.ts";
import { submitResend } from "../../web/mail-forms.ts";
import { type Notice, showDone } from "../../web/notice.ts";
import { readWaitingKey, WAITING_PATH } from "../../web/paused-sign-in.ts";
import { flowAddress } from "../forms/flow-page.ts";
import { typedValue } from "../forms/form.ts";
import { type LinkPage, linkAddress, type OpenLink } from "../forms/link-page.ts";
import {
  answerMailRequest,
  type MailRequestForm,
  mailRequestPage,
} from "../forms/mail-request-page.ts";
import { awaitedAddress, goOnIfConfirmed, resendAwaited, waitingPage } from "./awaited-address.ts";

const RESEND: MailRequestForm = {
  path: WAITING_PATH,
  formPage: "resend",
  notice: "resent",
  isSent: (ctx) => ctx.method === "POST",
  submit: submitResend,
};

export function resendPage(core: Core): Middleware {
  return mailRequestPage(core, async (ctx, flow) => {
    const isSent = ctx.method === "GET" && ctx.state.query.has("sent");
    const named = parseEmailAddress(typedValue(ctx, "email") ?? "");
    if (isSent && named) {
      return waitingPage(core, ctx, flow, named.text);
    }
    const awaited = await awaitedAddress(core, ctx, typedValue(ctx, "of") ?? named?.text);
    return awaited
      ? resendAwaited(core, ctx, flow, awaited)
      : answerMailRequest(core, ctx, flow, RESEND);
  });
}

export const verifyLink: LinkPage = {
  name: "verify",
  purpose: "verify-email",
  ask: async (core, ctx, link) => {
    const needed = await proofNeededToVerify(
      core,
      link.account,
      requestMeta(core, ctx),
      readWaitingKey(ctx, link.account.email),
    );
    return {
      name: needed === "password" ? "verifyAdded" : "verify",
      fields: [needed === "password" && "password"],
      problem: needed === "session" ? { key: "refusal.signInNeeded" } : undefined,
      alternative: { label: "mail.deny", href: linkAddress(ctx, "deny", link) },
    };
  },
  act: async (core, ctx, link) => {
    const { key, client, account } = link;
    const waitingKey = readWaitingKey(ctx, account.email);
    const password = text.safeParse(ctx.state.body.fields.get("password")).data || undefined;
    const outcome = await verifyEmail(core, {
      key,
      password,
      meta: requestMeta(core, ctx),
      waitingKey,
    });
    if (!outcome.ok) {
      return outcome;
    }
    if (!(await goOnIfConfirmed(core, ctx, waitingKey))) {
      return showDone(ctx, { name: "verified", client, ...signInNext(core, ctx, link) });
    }
  },
};

/** Where nobody could sign in before, that is the next step, and it keeps the flow. */
function signInNext(
  { settings }: Core,
  ctx: Context,
  { client, state, account }: OpenLink,
): Pick<Notice, "action"> {
  if (settings.emailVerification !== "required" || !client || !usesRedirectFlow(client)) {
    return {};
  }
  const href = flowAddress(ctx, { client, state }, "/auth/login", {
    email: account.email ?? undefined,
  });
  return { action: { label: "action.continueToApp", href } };
}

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
