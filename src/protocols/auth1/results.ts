import * as z from "zod";
import type { BadBody, BadField } from "../../http/input/fields.ts";
import { type Answer, answer, type EndpointError } from "../../http/json-api/endpoint.ts";
import { type Explainable, explain } from "../../http/json-api/explain.ts";
import type { Operation } from "../../http/json-api/operation.ts";

// Auth1 answers every outcome that it knows with HTTP 200 and a result value. For the others
// there is an HTTP status, with a reason and a message.

type Basic = BadBody | BadField | EndpointError;

const BASIC_STATUSES: Record<Basic["reason"], number> = {
  bad_body: 400,
  bad_field: 400,
  wrong_method: 405,
  internal_fault: 500,
  database_fault: 503,
  overloaded: 503,
};

/** For each reason a result value, or else an HTTP status, which needs an explanation. */
export type Results<Refused extends { reason: string }> = {
  [Reason in Refused["reason"]]: Reason extends Explainable["reason"] ? string | number : string;
};

const error = z.object({ reason: z.string(), message: z.string() });

export function responsesWith(result: z.ZodType): Operation["responses"] {
  return {
    200: { description: "Any outcome that has a result value", schema: result },
    "4XX": { description: "A refusal that has no result value", schema: error },
    "5XX": { description: "A fault", schema: error },
  };
}

export function resultValues(results: object, ...successes: string[]): z.ZodType {
  const refusals = Object.values(results).filter((result) => typeof result === "string");
  return z.enum([...new Set([...successes, ...refusals])]);
}

/** `keys` are the names under which the route sends its result. */
export function refusing<Refused extends { reason: string }>(
  results: Results<Refused>,
  ...keys: string[]
): (refusal: Refused | Basic) => Answer {
  const all: Record<string, string | number> = { ...BASIC_STATUSES, ...results };
  return (refusal) => {
    const result = all[refusal.reason] ?? 500;
    return typeof result === "string"
      ? answer(200, Object.fromEntries(keys.map((key) => [key, result])))
      : answer(result, { reason: refusal.reason, message: explain(refusal as Explainable) });
  };
}
