import type { Core } from "../../core/core.ts";
import type { EditRefusal } from "../../core/features/account/edit-account.ts";
import type { ClientChangeRefusal } from "../../core/features/administration/manage-clients.ts";
import type { LogOutRefusal } from "../../core/flows/authorization/log-out.ts";
import type { UpstreamRefusal } from "../../core/methods/upstream/sign-in.ts";
import type { Refusals } from "../../core/outcome.ts";
import type { ClientRefusal } from "../../core/services/clients/find-client.ts";
import type { Context } from "../../http/context.ts";
import type { Fault } from "../../http/faults.ts";
import type { BadField } from "../../http/input/fields.ts";
import { explain } from "../../http/json-api/explain.ts";
import { setRetryAfter } from "../../http/retry-after.ts";
import type { PasswordFormRefusal } from "../../web/password-form.ts";
import { type ErrorCode, type Problem, type ProblemCode, sendProblem } from "./problems.ts";

export type Refusal =
  | PasswordFormRefusal
  | UpstreamRefusal
  | LogOutRefusal
  | ClientRefusal
  | ClientChangeRefusal
  | EditRefusal
  | Fault
  | Refusals<"step_lost" | "provider_cancelled" | "provider_failed">;

type Codes = Pick<Problem, "code" | "error" | "status">;

const as = (code: ProblemCode, error: ErrorCode = "auth_error"): Codes => ({ code, error });

const CODES: Record<Exclude<Refusal["reason"], "bad_field">, Codes> = {
  client_missing: as(1202, "missing_clientID"),
  client_not_found: as(1102, "clientID_not_found"),
  strategy_disabled: as(1410),
  bad_body: as(1211, "missing_credentials"),
  missing_credentials: as(1201, "missing_credentials"),

  invalid_email: as(1211, "invalid_email"),
  email_not_own: as(1211, "invalid_email"),
  email_needed: as(1201, "invalid_email"),
  email_taken: as(1351, "email_unavailable"),
  identity_taken: as(1351, "email_unavailable"),
  invalid_username: as(1211),
  username_taken: as(1351),
  password_too_short: as(1251, "password_too_short"),
  password_too_long: as(1211, "password_too_long"),
  password_too_common: as(1211, "password_too_weak"),
  invalid_captcha: as(1211, "invalid_captcha"),
  signup_closed: as(1453, "signup_closed"),
  invite_required: as(1453, "invalid_invite"),
  invalid_invite: as(1453, "invalid_invite"),
  invite_used: as(1453, "invalid_invite"),

  account_not_found: as(1404, "account_not_found"),
  account_blocked: as(1452, "account_blocked"),
  email_not_verified: as(1452, "email_not_verified"),
  not_in_group: as(1410, "access_denied"),
  second_factor_needed: as(1410, "second_factor_required"),
  wrong_password: as(1403, "wrong_password"),
  totp_required: as(1410, "totp_required"),
  wrong_totp: as(1403, "wrong_totp"),
  locked_out: as(1451, "too_many_login_attempts"),
  rate_limited: as(1451, "too_many_login_attempts"),

  step_lost: as(1102, "session_not_found"),
  provider_cancelled: as(1410),
  provider_failed: as(1000),

  token_missing: as(1400, "token_not_found"),
  token_invalid: as(1401, "token_not_found"),
  token_ended: as(1402, "token_not_found"),
  logged_out_meanwhile: as(1402, "token_not_found"),
  forbidden: as(1410),
  admin_token_needed: as(1410),

  not_found: as(1102),
  last_administrator: as(1410),
  bad_client: as(1211),
  client_taken: as(1211),
  client_read_only: as(1410),

  database_fault: { ...as(1000, "db_error"), status: 503 },
  overloaded: { ...as(1000), status: 503 },
  internal_fault: as(1000),
};

const ERROR_BY_FIELD: Record<string, ErrorCode> = {
  clientID: "missing_clientID",
  email: "invalid_email",
  password: "missing_credentials",
  invite: "invalid_invite",
  token: "token_not_found",
  _token: "token_not_found",
};

export function refuseWithProblem(core: Core, ctx: Context, refusal: Refusal): void {
  const now = core.clock.now();
  setRetryAfter(ctx, refusal, now);
  sendProblem(ctx, toProblem(refusal, now));
}

export function toProblem(refusal: Refusal, now: number): Problem {
  return { ...codesOf(refusal), detail: explain(refusal), lockUntil: nextTry(refusal, now) };
}

function codesOf(refusal: Refusal): Codes {
  if (refusal.reason === "bad_field") {
    return fieldCodes(refusal);
  }
  const fault = refusal.reason === "bad_body" && refusal.fault;
  return {
    ...CODES[refusal.reason],
    ...(fault === "empty" && { code: 1200 }),
    ...(fault === "too_large" && { status: 413 }),
  };
}

function fieldCodes({ place, field, isMissing }: BadField): Codes {
  const [missing, malformed] = place === "body" ? ([1201, 1211] as const) : ([1202, 1212] as const);
  return as(isMissing ? missing : malformed, ERROR_BY_FIELD[field]);
}

function nextTry(refusal: Refusal, now: number): Date | undefined {
  if (refusal.reason === "rate_limited") {
    return new Date(now + refusal.waitMs);
  }
  return "lockedUntil" in refusal ? new Date(refusal.lockedUntil) : undefined;
}
