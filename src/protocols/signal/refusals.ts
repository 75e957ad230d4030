import * as z from "zod";
import type { Refusal } from "../../core/outcome.ts";
import { type Answer, answer } from "../../http/json-api/endpoint.ts";
import type { Operation } from "../../http/json-api/operation.ts";
import { type ByReason, mapRefusals } from "../../http/refusals.ts";

/** A refusal that Signal has no code for takes the nearest, and adds `reason`. */
type Code = number | { nearest: number };

const error = z.object({ error: z.int().min(0).max(5), reason: z.string().optional() });

export const errorResponses: Operation["responses"] = {
  400: { description: "Refused", schema: error },
  "5XX": { description: "A fault, with error 0", schema: error },
};

const FAULTS = { internal: 0, unavailable: { nearest: 0 } };
const BAD_REQUEST = { nearest: 2 };
const NOT_SIGNED_IN = { nearest: 4 };

const SHARED: ByReason<Code> = { database_fault: 0, bad_body: 2, missing_credentials: 2 };

const registrationCode = mapRefusals<Code>(
  {
    ...FAULTS,
    invalid: BAD_REQUEST,
    unauthenticated: BAD_REQUEST,
    forbidden: BAD_REQUEST,
    not_found: BAD_REQUEST,
    conflict: BAD_REQUEST,
    throttled: BAD_REQUEST,
  },
  {
    ...SHARED,
    invalid_captcha: 1,
    username_taken: 3,
    email_taken: { nearest: 3 },
    password_too_short: 4,
    password_too_long: 4,
    password_too_common: { nearest: 4 },
    invalid_username: 5,
  },
);

const loginCode = mapRefusals<Code>(
  {
    ...FAULTS,
    invalid: BAD_REQUEST,
    unauthenticated: NOT_SIGNED_IN,
    forbidden: NOT_SIGNED_IN,
    not_found: NOT_SIGNED_IN,
    conflict: NOT_SIGNED_IN,
    throttled: NOT_SIGNED_IN,
  },
  {
    ...SHARED,
    bad_field: 2,
    strategy_disabled: BAD_REQUEST,
    account_not_found: 3,
    wrong_password: 4,
  },
);

export function refuseRegistration(refusal: Refusal): Answer {
  return toAnswer(registrationCode(refusal), refusal);
}

export function refuseLogin(refusal: Refusal): Answer {
  return toAnswer(loginCode(refusal), refusal);
}

function toAnswer(code: Code, { reason }: Refusal): Answer {
  if (typeof code === "number") {
    return answer(code === 0 ? 500 : 400, { error: code });
  }
  return answer(code.nearest === 0 ? 503 : 400, { error: code.nearest, reason });
}
