import * as z from "zod";
import type { SignInRefusal } from "../../core/methods/password/sign-in.ts";
import type { SignUpFieldsRefusal } from "../../core/methods/password/sign-up-checks.ts";
import type { BadBody, BadField } from "../../http/input/fields.ts";
import { type Answer, answer, type EndpointError } from "../../http/json-api/endpoint.ts";
import type { Operation } from "../../http/json-api/operation.ts";

type RegistrationRefusal = SignUpFieldsRefusal | BadBody | EndpointError;
type LoginRefusal = SignInRefusal | BadBody | BadField | EndpointError;

/** A refusal that Signal has no code for takes the nearest, and adds `reason`. */
type Code = number | { nearest: number };

const error = z.object({ error: z.int().min(0).max(5), reason: z.string().optional() });

export const errorResponses: Operation["responses"] = {
  400: { description: "Refused", schema: error },
  "5XX": { description: "A fault, with error 0", schema: error },
};

const SHARED = {
  internal_fault: 0,
  database_fault: 0,
  overloaded: { nearest: 0 },
  bad_body: 2,
  missing_credentials: 2,
  wrong_method: { nearest: 2 },
  strategy_disabled: { nearest: 2 },
};

const REGISTRATION: Record<RegistrationRefusal["reason"], Code> = {
  ...SHARED,
  invalid_captcha: 1,
  username_taken: 3,
  password_too_short: 4,
  password_too_long: 4,
  password_too_common: { nearest: 4 },
  invalid_username: 5,
  rate_limited: { nearest: 2 },
  signup_closed: { nearest: 2 },
  invite_required: { nearest: 2 },
  invalid_invite: { nearest: 2 },
  invite_used: { nearest: 2 },
  invalid_email: { nearest: 2 },
  email_taken: { nearest: 3 },
};

const LOGIN: Record<LoginRefusal["reason"], Code> = {
  ...SHARED,
  bad_field: 2,
  account_not_found: 3,
  wrong_password: 4,
  rate_limited: { nearest: 4 },
  locked_out: { nearest: 4 },
  account_blocked: { nearest: 4 },
  not_in_group: { nearest: 4 },
  second_factor_needed: { nearest: 4 },
  email_not_verified: { nearest: 4 },
  totp_required: { nearest: 4 },
  wrong_totp: { nearest: 4 },
};

export function refuseRegistration({ reason }: RegistrationRefusal): Answer {
  return toAnswer(REGISTRATION[reason], reason);
}

export function refuseLogin({ reason }: LoginRefusal): Answer {
  return toAnswer(LOGIN[reason], reason);
}

function toAnswer(code: Code, reason: string): Answer {
  if (typeof code === "number") {
    return answer(code === 0 ? 500 : 400, { error: code });
  }
  return answer(code.nearest === 0 ? 503 : 400, { error: code.nearest, reason });
}
