import * as z from "zod";
import type { Refusal } from "../../core/outcome.ts";
import { type Answer, answer } from "../../http/json-api/endpoint.ts";
import type { Operation } from "../../http/json-api/operation.ts";
import { type ByReason, HTTP_STATUSES, mapRefusals } from "../../http/refusals.ts";

// Auth1 answers every outcome that it knows with HTTP 200 and a result value. For the others
// there is an HTTP status, with a reason and a message.

/** A result value, or an HTTP status where it is not the category's. */
export type Results<More extends string = never> = ByReason<string | number, More>;

const error = z.object({ reason: z.string(), message: z.string() });

export function responsesWith(result: z.ZodType): Operation["responses"] {
  return {
    200: { description: "The outcome, whether or not it is a success", schema: result },
    "4XX": { description: "A refusal for which Auth1 has no result value", schema: error },
    "5XX": { description: "A server error", schema: error },
  };
}

export function resultValues(results: object, ...successes: string[]): z.ZodType {
  const refusals = Object.values(results).filter((result) => typeof result === "string");
  return z.enum([...new Set([...successes, ...refusals])]).describe("The outcome");
}

/** `keys` are the names under which the route sends its result. */
export function refusing(results: Results, ...keys: string[]): (refusal: Refusal) => Answer {
  const resultOf = mapRefusals<string | number>(HTTP_STATUSES, results);
  return (refusal) => {
    const result = resultOf(refusal);
    return typeof result === "string"
      ? answer(200, Object.fromEntries(keys.map((key) => [key, result])))
      : answer(result, { reason: refusal.reason, message: refusal.message });
  };
}
