import type { MissingCredentials } from "../../core/model/required-fields.ts";
import type { BadDefinition } from "../../core/services/clients/parse-definition.ts";
import type { PasswordRefusal } from "../../core/services/hashing/password-policy.ts";
import { MAX_BODY_BYTES } from "../body.ts";
import type { BadBody, BadField } from "../input/fields.ts";

const SENTENCES = {
  account_blocked: "The account is blocked",
  account_not_found: "There is no such account",
  admin_token_needed: "An administrator does this with a token for an admin client",
  basic_missing: "Send the username and password by Basic authentication",
  client_missing: "clientID is missing",
  client_not_found: "No client has this clientID",
  client_read_only: "This client is from the clients file; change it there",
  client_taken: "clientID is taken",
  database_fault: "The database failed",
  email_needed: "The provider gave no email address",
  email_not_own: "The token's account has another email address",
  email_not_verified: "Open the link that was mailed to the address",
  email_taken: "An account has this email address already",
  forbidden: "These credentials do not allow this",
  identifier_missing: "Name the account, by username or email address",
  identity_taken: "This identity belongs to another account",
  internal_fault: "Something went wrong on the server",
  invalid_captcha: "The captcha is missing, wrong or could not be checked",
  invalid_email: "email is not an email address",
  invalid_invite: "The invite is unknown or expired",
  invalid_username: "A username has up to 64 letters, digits or . _ + -",
  invite_required: "Sign-up needs an invite",
  invite_used: "The invite is used already",
  last_administrator: "The last administrator cannot be removed",
  locked_out: "Too many failed attempts",
  logged_out_meanwhile: "The access token has just been logged out",
  not_in_group: "The account is in none of the groups that this client admits",
  second_factor_needed: "This client admits only a sign-in with a second factor",
  not_found: "There is no such resource",
  overloaded: "The server is busy; try again shortly",
  password_too_common: "This password is too common",
  provider_cancelled: "The visitor cancelled at the provider",
  provider_failed: "The provider failed",
  rate_limited: "Too many requests",
  recovery_locked: "Too many failed recoveries; ask an administrator, or reset by mail",
  signup_closed: "Sign-up is closed",
  step_lost: "This sign-in is used, expired or another browser's",
  strategy_disabled: "This client does not allow that way of signing in",
  token_ended: "The token has expired or was logged out",
  token_invalid: "The token is not valid",
  token_missing: "Send an access token",
  totp_required: "The account has a second factor: send totpCode",
  username_taken: "An account has this username already",
  wrong_method: "This route takes another method",
  wrong_password: "Wrong password",
  wrong_recovery_secret: "That does not recover this account",
  wrong_totp: "totpCode is wrong, or was used already",
};

const BODY_FAULTS: Record<BadBody["fault"], string> = {
  empty: "The body is empty",
  too_large: `The body is over ${MAX_BODY_BYTES} bytes`,
  malformed: "The body is not a JSON object or a form, in UTF-8",
  unsupported_type: "Send application/json or application/x-www-form-urlencoded",
};

export type Explainable =
  | { reason: keyof typeof SENTENCES }
  | PasswordRefusal
  | MissingCredentials
  | BadDefinition
  | BadBody
  | BadField;

/** A sentence for a developer, the same in every API. */
export function explain(refusal: Explainable): string {
  switch (refusal.reason) {
    case "password_too_short":
      return `Use at least ${refusal.minLength} characters`;
    case "password_too_long":
      return `Use at most ${refusal.maxLength} characters`;
    case "missing_credentials":
      return `Missing: ${refusal.missing.join(", ")}`;
    case "bad_client":
      return `${refusal.path.join(".")} ${refusal.cause}`;
    case "bad_body":
      return BODY_FAULTS[refusal.fault];
    case "bad_field":
      return `${refusal.field} ${refusal.isMissing ? "is missing" : "is not valid, or is given twice"}`;
    default:
      return SENTENCES[refusal.reason];
  }
}
