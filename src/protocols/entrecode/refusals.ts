import type { Core } from "../../core/core.ts";
import type { SettingsRefusal } from "../../core/features/administration/settings/refusals.ts";
import type { MergeRefusal } from "../../core/features/support/merge/merge-accounts.ts";
import type { CodeRefusal } from "../../core/methods/email-code/refusals.ts";
import type { UpstreamRefusal } from "../../core/methods/upstream/refusals.ts";
import type { AttributeRefusal } from "../../core/model/attribute.ts";
import { CLIENT_ALGORITHMS } from "../../core/model/client.ts";
import { refuse } from "../../core/model/refusals.ts";
import type { Category, Refusal } from "../../core/outcome.ts";
import type { Context } from "../../http/context.ts";
import { type BadField, mapRefusals, refuseRequest } from "../../http/refusals.ts";
import { noteRefusal } from "../../http/request-log.ts";
import { nextTryOf, setRetryAfter } from "../../http/retry-after.ts";
import { type ErrorCode, type Problem, type ProblemCode, sendProblem } from "./problems.ts";

type Codes = Pick<Problem, "code" | "error" | "status">;

const as = (code: ProblemCode, error: ErrorCode = "auth_error"): Codes => ({ code, error });

const CONFLICT: Codes = { ...as(1211), status: 409 };

const BY_CATEGORY: Record<Category, Codes> = {
  invalid: as(1211),
  unauthenticated: as(1410),
  forbidden: as(1410),
  not_found: as(1102),
  conflict: as(1410),
  throttled: as(1451, "too_many_login_attempts"),
  unavailable: { ...as(1000), status: 503 },
  internal: as(1000),
};

type OtherRefusal =
  AttributeRefusal | UpstreamRefusal | CodeRefusal | MergeRefusal | SettingsRefusal;

const usualCodes = mapRefusals<Codes, OtherRefusal["reason"]>(BY_CATEGORY, {
  client_missing: as(1202, "missing_clientID"),
  client_not_found: as(1102, "clientID_not_found"),
  bad_body: as(1211, "missing_credentials"),
  missing_credentials: as(1201, "missing_credentials"),

  invalid_email: as(1211, "invalid_email"),
  email_not_own: as(1211, "invalid_email"),
  email_needed: as(1201, "invalid_email"),
  email_taken: as(1351, "email_unavailable"),
  email_unchanged: as(1351, "email_unavailable"),
  identity_taken: as(1351, "email_unavailable"),
  username_taken: as(1351),
  password_too_short: as(1251, "password_too_short"),
  password_too_long: as(1211, "password_too_long"),
  password_too_common: as(1211, "password_too_weak"),
  invalid_captcha: as(1211, "invalid_captcha"),
  email_domain_refused: as(1453, "invalid_email"),
  signup_closed: as(1453, "signup_closed"),
  invite_required: as(1453, "invalid_invite"),
  invalid_invite: as(1453, "invalid_invite"),
  invite_used: as(1453, "invalid_invite"),

  account_not_found: as(1404, "account_not_found"),
  account_blocked: as(1452, "account_blocked"),
  email_not_verified: as(1452, "email_not_verified"),
  not_in_group: as(1410, "access_denied"),
  second_factor_needed: as(1410, "second_factor_required"),
  admin_factor_needed: as(1410, "second_factor_required"),
  fresh_sign_in_needed: as(1402, "fresh_sign_in_required"),
  password_change_required: as(1410, "password_change_required"),
  password_unchanged: as(1211, "password_too_weak"),
  guests_off: as(1453, "signup_closed"),
  guests_unverifiable: as(1452, "email_not_verified"),
  wrong_password: as(1403, "wrong_password"),
  totp_required: as(1410, "totp_required"),
  wrong_totp: as(1403, "wrong_totp"),
  code_missing: as(1201, "missing_credentials"),
  wrong_code: as(1403, "wrong_code"),
  code_over: as(1410, "code_expired"),
  code_needs_confirmation: as(1452, "email_not_verified"),

  step_lost: as(1102, "session_not_found"),
  provider_failed: as(1000),

  token_missing: as(1400, "token_not_found"),
  token_invalid: as(1401, "token_not_found"),
  token_ended: as(1402, "token_not_found"),
  logged_out_meanwhile: as(1402, "token_not_found"),

  bad_dpop_proof: as(1401, "token_not_found"),
  wrong_token_scheme: as(1401, "token_not_found"),
  // Not 401, at which a program would fetch the same token again.
  scope_missing: { ...as(1410), status: 403 },
  not_api_account: { ...as(1410), status: 403 },
  account_missing: as(1202),

  client_taken: as(1211),
  delivery_under_way: CONFLICT,
  not_retryable: CONFLICT,
  too_many_webhooks: CONFLICT,
  webhook_locked: CONFLICT,
  webhook_url_taken: CONFLICT,
  attribute_taken: CONFLICT,
  attribute_in_use: CONFLICT,
  too_many_attributes: CONFLICT,
  group_taken: CONFLICT,
  group_name_in_use: CONFLICT,
  group_too_large: CONFLICT,
  locks_administrator_out: CONFLICT,
  merge_refused: CONFLICT,
  merge_outdated: CONFLICT,
  settings_outdated: CONFLICT,
  test_mail_failed: CONFLICT,

  database_fault: { ...as(1000, "db_error"), status: 503 },
});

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
  noteRefusal(ctx, refusal);
  setRetryAfter(ctx, refusal, now);
  sendProblem(ctx, { ...toProblem(refusal, now), challenge: challengeOf(ctx, refusal) });
}

/** RFC 6750, 3, and RFC 9449, 7.1. */
function challengeOf(ctx: Context, refusal: Refusal): string | undefined {
  const dpop = (error: string): string =>
    `DPoP error="${error}", algs="${CLIENT_ALGORITHMS.join(" ")}"`;
  if (refuse.is(refusal, "scope_missing")) {
    const scheme = ctx.get("DPoP") ? "DPoP" : "Bearer";
    return `${scheme} error="insufficient_scope", scope="${refusal.scope}"`;
  }
  if (refuse.is(refusal, "bad_dpop_proof")) {
    return dpop("invalid_dpop_proof");
  }
  return refuse.is(refusal, "wrong_token_scheme") ? `${dpop("invalid_token")}, Bearer` : undefined;
}

export function toProblem(refusal: Refusal, now: number): Problem {
  const nextTry = nextTryOf(refusal, now);
  const lockUntil = nextTry === undefined ? undefined : new Date(nextTry);
  return { ...codesOf(refusal), detail: refusal.message, lockUntil };
}

function codesOf(refusal: Refusal): Codes {
  if (refuseRequest.is(refusal, "bad_field")) {
    return fieldCodes(refusal);
  }
  const fault = refuseRequest.is(refusal, "bad_body") && refusal.fault;
  return {
    ...usualCodes(refusal),
    ...(fault === "empty" && { code: 1200 }),
    ...(fault === "too_large" && { status: 413 }),
  };
}

function fieldCodes({ place, field, isMissing }: BadField): Codes {
  const [missing, malformed] = place === "body" ? ([1201, 1211] as const) : ([1202, 1212] as const);
  return as(isMissing ? missing : malformed, ERROR_BY_FIELD[field]);
}
