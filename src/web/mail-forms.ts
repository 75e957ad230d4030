import * as z from "zod";
import type { Core } from "../core/core.ts";
import {
  type ChangeRequestRefusal,
  requestEmailChange,
} from "../core/features/email-change/email-change.ts";
import {
  type ResetRequestRefusal,
  requestPasswordReset,
} from "../core/features/password-reset/password-reset.ts";
import type { Session } from "../core/model/session.ts";
import type { MailRequest, MailRequested } from "../core/services/mail/mail-request.ts";
import { resendVerification } from "../core/steps/email-verification/email-verification.ts";
import type { Context } from "../http/context.ts";
import { readOptionalBodyFields, text } from "../http/input/fields.ts";
import type { BadBody, BadField } from "../http/refusals.ts";
import { requestMetaWithBackend } from "../http/request-meta.ts";
import type { Flow } from "./flow.ts";

// The requests that consist of one address, for pages and programs alike.

export type MailFormRefusal = ResetRequestRefusal | ChangeRequestRefusal | BadField | BadBody;

export type MailFormOutcome = Promise<MailRequested | MailFormRefusal>;

export const emailField = z.object({ email: text.optional() });

export function submitResetRequest(core: Core, ctx: Context, flow: Flow): MailFormOutcome {
  return withAddress(core, ctx, (request) => requestPasswordReset(core, { ...request, ...flow }));
}

export function submitResend(core: Core, ctx: Context, flow: Flow): MailFormOutcome {
  return withAddress(core, ctx, (request) => resendVerification(core, { ...request, ...flow }));
}

export function submitEmailChange(core: Core, ctx: Context, session: Session): MailFormOutcome {
  return withAddress(core, ctx, (request) => requestEmailChange(core, session, request));
}

async function withAddress(
  core: Core,
  ctx: Context,
  request: (request: MailRequest) => MailFormOutcome,
): MailFormOutcome {
  const input = readOptionalBodyFields(ctx, emailField, ["body", "query"]);
  return input.ok
    ? request({ ...input.fields, meta: await requestMetaWithBackend(core, ctx) })
    : input;
}
