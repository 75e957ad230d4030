import * as z from "zod";
import type { Reason } from "../../core/model/refusals.ts";
import type { Refusal } from "../../core/outcome.ts";
import { type Answer, answer } from "../../http/json-api/endpoint.ts";
import type { Operation, Response } from "../../http/json-api/operation.ts";
import { HTTP_STATUSES, mapRefusals } from "../../http/refusals.ts";

/** gorb has 400 only for a request that is poorly formatted, and 403 for all that it refuses. */
const statusOf = mapRefusals(
  { ...HTTP_STATUSES, invalid: 403, unauthenticated: 403, not_found: 403, conflict: 403 },
  { bad_body: 400, bad_field: 400, missing_credentials: 400, wrong_method: 405 },
);

/** Each check of a registration, with the reasons for which it is false. */
const CHECKS: Record<string, Reason[]> = {
  signups_enabled: ["signup_closed", "invite_required", "invalid_invite", "invite_used"],
  gorb_id_valid: ["invalid_username"],
  gorb_id_available: ["username_taken"],
  email_valid: ["invalid_email", "email_domain_refused"],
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
  description: "The sign-up was refused. Each check that failed is `false`",
  schema: error.extend(Object.fromEntries(Object.keys(CHECKS).map((name) => [name, z.boolean()]))),
};

export function toError(refusal: Refusal): Answer {
  return answer(statusOf(refusal), { reason: refusal.reason, message: refusal.message });
}

export function refuseRegistration(refusal: Refusal & { allReasons?: string[] }): Answer {
  const { status, body } = toError(refusal);
  const reasons = refusal.allReasons ?? [refusal.reason];
  const checks = Object.entries(CHECKS).map(([name, failures]) => [
    name,
    !failures.some((failure) => reasons.includes(failure)),
  ]);
  return answer(status, status === 403 ? { ...Object.fromEntries(checks), ...body } : body);
}
