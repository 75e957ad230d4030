import * as z from "zod";
import type { Refusal } from "../../core/outcome.ts";
import { type Answer, answer } from "../../http/json-api/endpoint.ts";
import type { Operation } from "../../http/json-api/operation.ts";
import { type ByReason, HTTP_STATUSES, mapRefusals } from "../../http/refusals.ts";

const STATUSES: ByReason<number> = {
  invite_required: 400,
  wrong_recovery_secret: 400,
  wrong_method: 405,
};

const statusOf = mapRefusals(HTTP_STATUSES, STATUSES);

/** Its document has 400 for any recovery that fails. */
const statusInRecovery = mapRefusals({ ...HTTP_STATUSES, unauthenticated: 400 }, STATUSES);

/** The two that its document spells out. */
const WORDING: Partial<Record<string, string>> = {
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
  return withStatus(statusOf(refusal), refusal);
}

export function refuseRecovery(refusal: Refusal): Answer {
  return withStatus(statusInRecovery(refusal), refusal);
}

function withStatus(status: number, { reason, message }: Refusal): Answer {
  return answer(status, { error: true, status, reason: WORDING[reason] ?? message });
}
