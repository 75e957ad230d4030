import type { Core } from "../../core.ts";
import { type EmailAddress, parseEmailAddress } from "../../model/email-address.ts";
import type { Mail } from "../../model/mail.ts";
import { type RateLimited, type Refused, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { type MissingCredentials, unlessBlank } from "../../model/required-fields.ts";
import type { Success } from "../../outcome.ts";
import { countMail } from "./mail-quota.ts";

export interface MailRequest {
  email?: string | undefined;
  meta: RequestMeta;
}

export type MailRequestRefusal = RateLimited | MissingCredentials | Refused<"invalid_email">;

export type MailRequested = Success<{ email: EmailAddress }>;

/** The guards for anyone who asks that a mail be sent to an address. */
export async function checkMailRequest(
  core: Core,
  kind: Mail["kind"],
  { email: typedEmail = "", meta }: MailRequest,
): Promise<MailRequested | MailRequestRefusal> {
  const limited = await core.rateLimits.count("mail", meta);
  if (limited) {
    return limited;
  }
  if (!unlessBlank(typedEmail)) {
    return refuse("missing_credentials", { missing: ["email" as const] });
  }
  const email = parseEmailAddress(typedEmail);
  if (!email) {
    return refuse("invalid_email");
  }
  return (await countMail(core, core.db, kind, email)) ?? { ok: true, email };
}
