import type { Core } from "../core.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import type { RateLimited } from "../rate-limits/rate-limits.ts";
import type { Visitor } from "../visitors/visitor.ts";
import { parseEmailAddress } from "./email-address.ts";
import { findAccountByEmail } from "./store.ts";

export type EmailAvailability = Success<{ email: string; available: boolean }>;

export async function checkEmailAvailable(
  core: Core,
  typedEmail: string,
  visitor: Visitor,
): Promise<EmailAvailability | Refusal<"invalid_email"> | RateLimited> {
  const limited = await core.rateLimits.count("look-up", visitor);
  if (limited) {
    return limited;
  }
  const email = parseEmailAddress(typedEmail);
  if (!email) {
    return refuse("invalid_email");
  }
  const holder = await findAccountByEmail(core.db, email);
  return { ok: true, email: email.text, available: holder === undefined };
}
