import * as z from "zod";
import type { Success } from "../../core/outcome.ts";
import type { Context } from "../context.ts";
import {
  type BadBody,
  type BadField,
  type FieldFault,
  type Place,
  refuseRequest,
} from "../refusals.ts";

/** PostgreSQL cannot store a NUL, and a lone surrogate has no UTF-8 form. */
export const text: z.ZodString = z
  .string()
  .refine((value) => value.isWellFormed() && !value.includes("\0"));

/** For a field whose empty value is a wrong one, not a missing one. */
export const textOrEmpty: z.ZodString = text.clone();

/** Reads the schema's fields from the given places. Other fields are ignored. */
export function readFields<Schema extends z.ZodObject>(
  ctx: Context,
  schema: Schema,
  places: [Place, ...Place[]],
): Success<{ fields: z.output<Schema> }> | BadField {
  const input: Record<string, unknown> = {};
  for (const [field, keepsEmpty] of fieldsOf(schema)) {
    const values = new Set(places.map((place) => valueIn(ctx, place, field, keepsEmpty)));
    values.delete(undefined);
    // Two places that disagree are a repeated parameter.
    input[field] = values.size > 1 ? [...values] : values.values().next().value;
  }

  const parsed = schema.safeParse(input);
  if (parsed.success) {
    return { ok: true, fields: parsed.data };
  }
  const [issue] = parsed.error.issues;
  const field = String(issue?.path[0]);
  const foundIn = places.find((place) => valueIn(ctx, place, field) !== undefined);
  return refuseRequest("bad_field", {
    field,
    place: foundIn ?? places[0],
    isMissing: !foundIn,
    limit: limitIn(issue),
  });
}

const knownFields = new WeakMap<z.ZodObject, [name: string, keepsEmpty: boolean][]>();

function fieldsOf(schema: z.ZodObject): [name: string, keepsEmpty: boolean][] {
  const fields =
    knownFields.get(schema) ??
    Object.entries(schema.shape).map(([field, type]): [string, boolean] => [
      field,
      (type instanceof z.ZodOptional ? type.unwrap() : type) === textOrEmpty,
    ]);
  knownFields.set(schema, fields);
  return fields;
}

function limitIn(issue: z.core.$ZodIssue | undefined): FieldFault["limit"] {
  if (issue?.code === "too_big") {
    const kinds: Record<string, "characters" | "items"> = { string: "characters", array: "items" };
    return { kind: kinds[issue.origin] ?? "maximum", count: Number(issue.maximum) };
  }
  const isTooLow = issue?.code === "too_small" && issue.origin === "number";
  return isTooLow ? { kind: "minimum", count: Number(issue.minimum) } : undefined;
}

/** For a value that passes its schema, and is wrong all the same. */
export function invalidField(place: Place, field: string): BadField {
  return refuseRequest("bad_field", { place, field, isMissing: false });
}

/** For routes that cannot do without a body. */
export function readBodyFields<Schema extends z.ZodObject>(
  ctx: Context,
  schema: Schema,
): Success<{ fields: z.output<Schema> }> | BadField | BadBody {
  const { fault } = ctx.state.body;
  return fault ? refuseRequest("bad_body", { fault }) : readFields(ctx, schema, ["body"]);
}

/** For routes that can do without a body, but not with a faulty one. */
export function readOptionalBodyFields<Schema extends z.ZodObject>(
  ctx: Context,
  schema: Schema,
  places: [Place, ...Place[]] = ["body"],
): Success<{ fields: z.output<Schema> }> | BadField | BadBody {
  return checkOptionalBody(ctx) ?? readFields(ctx, schema, places);
}

/** Refuses a body that is there and cannot be read. */
export function checkOptionalBody(ctx: Context): BadBody | undefined {
  const { fault } = ctx.state.body;
  return fault && fault !== "empty" ? refuseRequest("bad_body", { fault }) : undefined;
}

/** Forms and URL templates send an empty value for one that is left out, and JSON sends null. */
function valueIn({ state }: Context, place: Place, field: string, keepsEmpty = false): unknown {
  const value =
    place === "query" ? state.query.get(field.toLowerCase()) : state.body.fields.get(field);
  return (value === "" && !keepsEmpty) || value === null ? undefined : value;
}
