import * as z from "zod";
import type { GivenValues } from "../../core/model/attribute.ts";
import type { Context } from "../context.ts";

const PREFIX = "attributes.";

/** Core checks the values. */
export const attributesField = z.object({
  attributes: z
    .record(z.string(), z.unknown())
    .optional()
    .describe("Values of custom attributes, by name. Sending `null` for one removes it"),
});

export function attributeFieldName(name: string): string {
  return PREFIX + name;
}

/** A form has a field for each value, like `attributes.team`. */
export function attributesInForm({ state }: Context): GivenValues | undefined {
  const fields = [...state.body.fields].filter(([field]) => field.startsWith(PREFIX));
  const values = fields.map(([field, value]) => [
    field.slice(PREFIX.length),
    // A field that is given twice, or is not UTF-8, fits no type.
    typeof value === "object" || typeof value === "symbol" ? [] : value,
  ]);
  return values.length > 0 ? Object.fromEntries(values) : undefined;
}

/** As the answer to the step of that name, which is text. No value is nested, so none is written out. */
export function attributesAnswer(ctx: Context): string | undefined {
  const given = ctx.state.body.fields.get("attributes") ?? attributesInForm(ctx);
  return JSON.stringify(given, (_, value) =>
    value !== given && typeof value === "object" && value !== null ? [] : value,
  );
}
