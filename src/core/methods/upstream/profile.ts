import * as z from "zod";
import type { Provider } from "../../../platform/settings/provider-settings.ts";
import type { EmailProof } from "../../model/account.ts";
import { type EmailAddress, parseEmailAddress } from "../../model/email-address.ts";
import { tidyName } from "../../model/name.ts";

/** Who a provider says that the visitor is. */
export interface UpstreamProfile {
  provider: Provider;
  subject: string;
  email: EmailAddress | undefined;
  emailProof: EmailProof;
  name: string | undefined;
  /** Set if the provider was told to ask the person anew, and has not said that it did not. */
  isReauthenticated?: boolean;
}

/** OpenID Connect Core 1.0, 2: at most 255 ASCII characters. */
export const SUBJECT: RegExp = /^[\x21-\x7E]{1,255}$/;

const subject = z.string().regex(SUBJECT);
const email = z.string().transform(parseEmailAddress).optional().catch(undefined);
const name = z.string().transform(tidyName).optional().catch(undefined);

const googleAnswer = z.object({
  sub: subject,
  email,
  name,
  email_verified: z.unknown().optional(),
  hd: z.string().optional().catch(undefined),
});

const facebookAnswer = z.object({ id: subject, email, name });

/** Undefined if the answer names nobody. */
export function readProfile(provider: Provider, answer: unknown): UpstreamProfile | undefined {
  if (provider === "google") {
    const { data } = googleAnswer.safeParse(answer);
    return data && toProfile(provider, data.sub, data, googleProof(data));
  }
  const { data } = facebookAnswer.safeParse(answer);
  return data && toProfile(provider, data.id, data, "none");
}

function toProfile(
  provider: Provider,
  subject: string,
  { email, name }: Partial<Pick<UpstreamProfile, "email" | "name">>,
  emailProof: EmailProof,
): UpstreamProfile {
  return { provider, subject, email, emailProof, name };
}

/** Google runs the mailboxes of Gmail and Workspace. Any other may have changed hands since. */
function googleProof({ email, email_verified, hd }: z.output<typeof googleAnswer>): EmailProof {
  if (!email || email_verified !== true) {
    return "none";
  }
  return hd || email.key.endsWith("@gmail.com") ? "mailbox" : "vouched";
}
