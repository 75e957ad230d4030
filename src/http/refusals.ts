import type { Reason } from "../core/model/refusals.ts";
import { type Category, defineRefusals, type Refusal, type RefusalOf } from "../core/outcome.ts";
import { type Body, MAX_BODY_BYTES } from "./body.ts";

export type Place = "query" | "body";

const BODY_FAULTS: Record<NonNullable<Body["fault"]>, string> = {
  empty: "The body is empty. Send a JSON object or a form",
  too_large: `The body is over the limit of ${MAX_BODY_BYTES} bytes`,
  malformed: "The body cannot be parsed. Send a JSON object or a form, encoded in UTF-8",
  unsupported_type:
    "The Content-Type is not supported. Send application/json or application/x-www-form-urlencoded",
};

const LIMITS = {
  characters: (count: number) => `may have at most ${count} characters`,
  items: (count: number) => `may have at most ${count} items`,
  maximum: (count: number) => `may be at most ${count}`,
  minimum: (count: number) => `has to be at least ${count}`,
};

export interface FieldFault {
  place: Place;
  field: string;
  isMissing: boolean;
  /** The one that the value is past, if that is its fault. */
  limit?: { kind: keyof typeof LIMITS; count: number } | undefined;
}

/** What can be wrong with a request before core sees it, and the faults that core throws. */
export const refuseRequest = defineRefusals({
  invalid: {
    bad_body: ({ fault }: { fault: keyof typeof BODY_FAULTS }) => BODY_FAULTS[fault],
    bad_field: ({ field, isMissing, limit }: FieldFault) =>
      limit
        ? `${field} ${LIMITS[limit.kind](limit.count)}`
        : `${field} ${isMissing ? "is missing" : "is not valid, or is given twice"}`,
    wrong_method: "This route does not accept that HTTP method. Use one from the Allow header",
  },
  unauthenticated: {
    basic_missing: "Send the username and password with HTTP Basic authentication",
  },
  forbidden: {
    form_expired:
      "The form has expired or came from another browser. Allow cookies, and reload the page",
    wrong_site: ({ expected }: { expected: string }) => `The form has to come from ${expected}`,
  },
  conflict: {
    form_outdated: "The form is out of date. Reload the page",
    /** With what each of those fields holds now. */
    fields_changed: (_: { changes: Record<string, string> }) =>
      "Someone else has changed what the form shows",
  },
  unavailable: {
    database_fault: "The database request failed. Try again shortly",
    overloaded: "The server is busy; try again shortly",
  },
  internal: { internal_fault: "Something went wrong on the server" },
});

export type RequestRefusal<Reasons = string> = RefusalOf<typeof refuseRequest, Reasons>;

export type BadBody = RequestRefusal<"bad_body">;
export type BadField = RequestRefusal<"bad_field">;

export const HTTP_STATUSES: Record<Category, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  not_found: 404,
  conflict: 409,
  throttled: 429,
  unavailable: 503,
  internal: 500,
};

/** The reasons that a protocol has an answer of its own for. `More` adds those of other tables. */
export type ByReason<Value, More extends string = never> = Partial<
  Record<Reason | RequestRefusal["reason"] | More, Value>
>;

/** A protocol answers by category, so a new reason needs nothing from it. */
export function mapRefusals<Value, More extends string = never>(
  byCategory: Record<Category, Value>,
  byReason: ByReason<Value, NoInfer<More>>,
): (refusal: Refusal) => Value {
  const overrides: Partial<Record<string, Value>> = byReason;
  return ({ reason, category }) => overrides[reason] ?? byCategory[category];
}
