import { type EmailAddress, parseEmailAddress } from "../accounts/email-address.ts";
import { allowsStrategy, type Client } from "../clients/client.ts";
import type { Core } from "../core.ts";
import { type Refusal, type Refusals, refuse, type Success } from "../outcome.ts";
import type { Activity, RateLimited } from "../rate-limits/rate-limits.ts";
import type { Visitor } from "../visitors/visitor.ts";

export interface PasswordRequest {
  client: Client;
  state?: string | undefined;
  visitor: Visitor;
  email?: string | undefined;
  password?: string | undefined;
}

export type CredentialField = "email" | "password";

export type MissingCredentials = Refusal<"missing_credentials", { missing: CredentialField[] }>;

export type CredentialsRefusal =
  RateLimited | MissingCredentials | Refusals<"strategy_disabled" | "invalid_email">;

/** The guards that signing up and signing in with a password have in common. */
export async function readCredentials(
  core: Core,
  activity: Activity,
  { client, visitor, email: typedEmail = "", password = "" }: PasswordRequest,
): Promise<Success<{ email: EmailAddress; password: string }> | CredentialsRefusal> {
  const limited = await core.rateLimits.count(activity, visitor);
  if (limited) {
    return limited;
  }
  if (!allowsStrategy(client, "password")) {
    return refuse("strategy_disabled");
  }

  const missing: CredentialField[] = [];
  if (typedEmail.trim() === "") {
    missing.push("email");
  }
  if (password === "") {
    missing.push("password");
  }
  if (missing.length > 0) {
    return refuse("missing_credentials", { missing });
  }

  const email = parseEmailAddress(typedEmail);
  return email ? { ok: true, email, password } : refuse("invalid_email");
}
