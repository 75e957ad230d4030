import * as z from "zod";
import type { RefreshRefusal } from "../../core/flows/authorization/token-family.ts";
import type { SignInRefusal } from "../../core/methods/password/sign-in.ts";
import type { SignUpRefusal } from "../../core/methods/password/sign-up.ts";
import type { BadBody, BadField } from "../../http/input/fields.ts";
import { type Answer, answer, type EndpointError } from "../../http/json-api/endpoint.ts";
import { explain } from "../../http/json-api/explain.ts";
import type { Operation, Response } from "../../http/json-api/operation.ts";

type Refusal = SignInRefusal | SignUpRefusal | RefreshRefusal | BadBody | BadField | EndpointError;

const STATUSES: Record<Refusal["reason"], number> = {
  bad_body: 400,
  bad_field: 400,
  missing_credentials: 400,

  account_blocked: 403,
  not_in_group: 403,
  second_factor_needed: 403,
  account_not_found: 403,
  email_not_verified: 403,
  email_taken: 403,
  invalid_captcha: 403,
  invalid_email: 403,
  invalid_invite: 403,
  invalid_username: 403,
  invite_required: 403,
  invite_used: 403,
  password_too_common: 403,
  password_too_long: 403,
  password_too_short: 403,
  signup_closed: 403,
  strategy_disabled: 403,
  token_ended: 403,
  token_invalid: 403,
  totp_required: 403,
  username_taken: 403,
  wrong_password: 403,
  wrong_totp: 403,

  wrong_method: 405,
  locked_out: 429,
  rate_limited: 429,
  internal_fault: 500,
  database_fault: 503,
  overloaded: 503,
};

/** Each check of a registration, with the reasons for which it is false. */
const CHECKS: Record<string, Refusal["reason"][]> = {
  signups_enabled: ["signup_closed", "invite_required", "invalid_invite", "invite_used"],
  gorb_id_valid: ["invalid_username"],
  gorb_id_available: ["username_taken"],
  email_valid: ["invalid_email"],
  email_available: ["email_taken"],
  password_minimum_length: ["password_too_short", "password_too_long", "password_too_common"],
};

const error = z.object({ reason: z.string(), message: z.string() });

export const errorResponses: Operation["responses"] = {
  400: { description: "Poorly formatted", schema: error },
  403: { description: "Refused", schema: error },
  429: { description: "Too many attempts; see Retry-After", schema: error },
  "5XX": { description: "A fault", schema: error },
};

export const refusedRegistration: Response = {
  description: "Refused; each check that failed is false",
  schema: error.extend(Object.fromEntries(Object.keys(CHECKS).map((name) => [name, z.boolean()]))),
};

export function toError(refusal: Refusal): Answer {
  return answer(STATUSES[refusal.reason], { reason: refusal.reason, message: explain(refusal) });
}

export function refuseRegistration(refusal: Refusal): Answer {
  const { status, body } = toError(refusal);
  const reasons = ("allReasons" in refusal && refusal.allReasons) || [refusal.reason];
  const checks = Object.entries(CHECKS).map(([name, failures]) => [
    name,
    !failures.some((failure) => reasons.includes(failure)),
  ]);
  return answer(status, status === 403 ? { ...Object.fromEntries(checks), ...body } : body);
}
