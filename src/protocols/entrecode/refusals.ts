import type { EditRefusal } from "../../core/accounts/edit-account.ts";
import type { ClientRefusal } from "../../core/clients/find-client.ts";
import type { ClientChangeRefusal } from "../../core/clients/manage-clients.ts";
import type { Core } from "../../core/core.ts";
import type { Refusals } from "../../core/outcome.ts";
import type { SocialRefusal } from "../../core/social/social-sign-in.ts";
import type { Context } from "../../http/context.ts";
import { type Fault, statusOfFault } from "../../http/faults.ts";
import { MAX_BODY_BYTES } from "../../http/input/body.ts";
import type { BadBody, BadField } from "../../http/input/fields.ts";
import type { PasswordFormRefusal } from "../../http/redirect-flow/password-form.ts";
import { SECOND } from "../../platform/clock.ts";
import { type ErrorCode, type Problem, type ProblemCode, sendProblem } from "./problems.ts";

export type Refusal =
  | PasswordFormRefusal
  | SocialRefusal
  | ClientRefusal
  | ClientChangeRefusal
  | EditRefusal
  | Fault
  | Refusals<"step_lost" | "provider_cancelled" | "provider_failed">;

export function refuseWithProblem(core: Core, ctx: Context, refusal: Refusal): void {
  const now = core.clock.now();
  const problem = toProblem(refusal, now);
  if (problem.code === 1451 && problem.lockUntil) {
    const seconds = Math.ceil((problem.lockUntil.getTime() - now) / SECOND);
    ctx.set("Retry-After", String(Math.max(1, seconds)));
  }
  sendProblem(ctx, problem);
}

export function toProblem(refusal: Refusal, now: number): Problem {
  switch (refusal.reason) {
    case "client_missing":
      return problem(1202, "missing_clientID", "clientID is missing");
    case "client_not_found":
      return problem(1102, "clientID_not_found", "No client has this clientID");
    case "strategy_disabled":
      return problem(1410, "auth_error", "This client does not allow that way of signing in");
    case "bad_body":
      return bodyProblem(refusal);
    case "bad_field":
      return fieldProblem(refusal);
    case "missing_credentials":
      return problem(1201, "missing_credentials", `Missing: ${refusal.missing.join(", ")}`);
    case "invalid_email":
      return problem(1211, "invalid_email", "email is not an email address");

    case "email_taken":
      return problem(1351, "email_unavailable", "An account has this email address already");
    case "email_not_own":
      return problem(1211, "invalid_email", "The token's account has another email address");
    case "password_too_short":
      return problem(1251, "password_too_short", `Use at least ${refusal.minLength} characters`);
    case "password_too_long":
      return problem(1211, "password_too_long", `Use at most ${refusal.maxLength} characters`);
    case "password_too_common":
      return problem(1211, "password_too_weak", "This password is too common");
    case "signup_closed":
      return problem(1453, "signup_closed", "Sign-up is closed");
    case "invite_required":
      return problem(1453, "invalid_invite", "Sign-up needs an invite");
    case "invalid_invite":
      return problem(1453, "invalid_invite", "The invite is unknown, used or expired");

    case "account_not_found":
      return problem(1404, "account_not_found", "No account has this email address");
    case "account_blocked":
      return problem(1452, "account_blocked", "The account is blocked");
    case "email_not_verified":
      return problem(1452, "email_not_verified", "Open the link that was mailed to the address");
    case "wrong_password":
      return lockedUntil(refusal.lockedUntil, problem(1403, "wrong_password", "Wrong password"));
    case "locked_out":
      return lockedUntil(refusal.lockedUntil, tooMany("Too many failed sign-ins"));
    case "rate_limited":
      return lockedUntil(now + refusal.waitMs, tooMany("Too many requests"));

    case "step_lost":
      return problem(
        1102,
        "session_not_found",
        "This sign-in is used, expired or another browser's",
      );
    case "provider_cancelled":
      return problem(1410, "auth_error", "The visitor cancelled at the provider");
    case "provider_failed":
      return problem(1000, "auth_error", "The provider failed");
    case "email_needed":
      return problem(1201, "invalid_email", "The provider gave no email address");
    case "identity_taken":
      return problem(1351, "email_unavailable", "This identity belongs to another account");

    case "token_missing":
      return problem(1400, "token_not_found", "Send an access token");
    case "token_invalid":
      return problem(1401, "token_not_found", "The access token is not valid");
    case "token_ended":
      return problem(1402, "token_not_found", "The access token has expired or was logged out");
    case "forbidden":
      return problem(1410, "auth_error", "The access token does not allow this");

    case "not_found":
      return problem(1102, "auth_error", "There is no such resource");
    case "last_administrator":
      return problem(1410, "auth_error", "The last administrator cannot be removed");
    case "bad_client":
      return problem(1211, "auth_error", `${refusal.path.join(".")} ${refusal.cause}`);
    case "client_taken":
      return problem(1211, "auth_error", "clientID is taken");
    case "client_read_only":
      return problem(1410, "auth_error", "This client is from the clients file; change it there");

    case "database_fault":
      return {
        ...problem(1000, "db_error", "The database failed"),
        status: statusOfFault(refusal),
      };
    case "internal_fault":
      return problem(1000, "auth_error", "Something went wrong on the server");
  }
}

function problem(code: ProblemCode, error: ErrorCode, detail: string): Problem {
  return { code, error, detail };
}

function tooMany(detail: string): Problem {
  return problem(1451, "too_many_login_attempts", detail);
}

function lockedUntil(time: number, base: Problem): Problem {
  return { ...base, lockUntil: new Date(time) };
}

function bodyProblem({ fault }: BadBody): Problem {
  const unreadable = (detail: string): Problem => problem(1211, "missing_credentials", detail);
  switch (fault) {
    case "empty":
      return problem(1200, "missing_credentials", "The body is empty");
    case "too_large":
      return { ...unreadable(`The body is over ${MAX_BODY_BYTES} bytes`), status: 413 };
    case "malformed":
      return unreadable("The body is not a JSON object or a form, in UTF-8");
    case "unsupported_type":
      return unreadable("Send application/json or application/x-www-form-urlencoded");
  }
}

const ERROR_BY_FIELD: Record<string, ErrorCode> = {
  clientID: "missing_clientID",
  email: "invalid_email",
  password: "missing_credentials",
  invite: "invalid_invite",
  token: "token_not_found",
  _token: "token_not_found",
};

function fieldProblem({ place, field, isMissing }: BadField): Problem {
  const error = ERROR_BY_FIELD[field] ?? "auth_error";
  if (isMissing) {
    return problem(place === "body" ? 1201 : 1202, error, `${field} is missing`);
  }
  const detail = `${field} is not valid, or is given twice`;
  return problem(place === "body" ? 1211 : 1212, error, detail);
}
