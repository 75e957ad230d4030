import * as z from "zod";
import type { RecoveryRefusal } from "../../core/features/recovery/recovery.ts";
import type { LogOutRefusal } from "../../core/flows/authorization/log-out.ts";
import type { ChangePasswordRefusal } from "../../core/methods/password/change-password.ts";
import type { SignInRefusal } from "../../core/methods/password/sign-in.ts";
import type { SignUpFieldsRefusal } from "../../core/methods/password/sign-up-checks.ts";
import type { Refusal as CoreRefusal } from "../../core/outcome.ts";
import type { BadBody, BadField } from "../../http/input/fields.ts";
import { type Answer, answer, type EndpointError } from "../../http/json-api/endpoint.ts";
import { explain } from "../../http/json-api/explain.ts";
import type { Operation } from "../../http/json-api/operation.ts";

type Refusal =
  | SignInRefusal
  | SignUpFieldsRefusal
  | RecoveryRefusal
  | ChangePasswordRefusal
  | LogOutRefusal
  | BadBody
  | BadField
  | EndpointError
  | CoreRefusal<"basic_missing">;

type Statuses = Record<Refusal["reason"], number>;

const STATUSES: Statuses = {
  bad_body: 400,
  bad_field: 400,
  invalid_captcha: 400,
  invalid_email: 400,
  invalid_invite: 400,
  invalid_username: 400,
  invite_required: 400,
  missing_credentials: 400,
  password_too_common: 400,
  password_too_long: 400,
  password_too_short: 400,
  wrong_recovery_secret: 400,

  account_not_found: 401,
  basic_missing: 401,
  token_ended: 401,
  token_invalid: 401,
  token_missing: 401,
  totp_required: 401,
  wrong_password: 401,
  wrong_totp: 401,

  account_blocked: 403,
  not_in_group: 403,
  second_factor_needed: 403,
  email_not_verified: 403,
  recovery_locked: 403,
  signup_closed: 403,
  strategy_disabled: 403,

  wrong_method: 405,
  email_taken: 409,
  invite_used: 409,
  logged_out_meanwhile: 409,
  username_taken: 409,
  locked_out: 429,
  rate_limited: 429,
  internal_fault: 500,
  database_fault: 503,
  overloaded: 503,
};

/** Its document has 400 for any recovery that fails. */
const IN_RECOVERY: Statuses = {
  ...STATUSES,
  account_not_found: 400,
  totp_required: 400,
  wrong_totp: 400,
};

/** The two that its document spells out. */
const WORDING: Partial<Record<Refusal["reason"], string>> = {
  token_ended: "User not authenticated.",
  token_invalid: "User not authenticated.",
  token_missing: "User not authenticated.",
  logged_out_meanwhile: "user is not logged in",
};

const error = z.object({ error: z.literal(true), status: z.int(), reason: z.string() });

export const errorResponses: Operation["responses"] = {
  "4XX": { description: "Refused", schema: error },
  "5XX": { description: "A fault", schema: error },
};

export function toError(refusal: Refusal): Answer {
  return withStatus(STATUSES, refusal);
}

export function refuseRecovery(refusal: Refusal): Answer {
  return withStatus(IN_RECOVERY, refusal);
}

function withStatus(statuses: Statuses, refusal: Refusal): Answer {
  const status = statuses[refusal.reason];
  return answer(status, {
    error: true,
    status,
    reason: WORDING[refusal.reason] ?? explain(refusal),
  });
}
