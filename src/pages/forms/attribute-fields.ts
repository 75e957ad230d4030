import {
  type Attribute,
  type AttributeValue,
  type AttributeValues,
  MAX_TEXT_LENGTH,
  refuseAttribute,
  type ValueFault,
} from "../../core/model/attribute.ts";
import type { Refusal } from "../../core/outcome.ts";
import type { Context } from "../../http/context.ts";
import { attributeFieldName } from "../../http/input/attribute-fields.ts";
import { text } from "../../http/input/fields.ts";
import { languageOf } from "../../http/language.ts";
import { type MessageKey, type MessageValues, translator } from "../../ui/messages.ts";
import type { Field } from "./fields.ts";

const NOTHING = { value: "", label: "–" };

function yesOrNo(ctx: Context, value: boolean): string {
  const t = translator(ctx.state.site.catalogues, languageOf(ctx));
  return t(value ? "attribute.yes" : "attribute.no");
}

export function toField(ctx: Context, attribute: Attribute, isRequired: boolean): Field {
  const { name, label, hint, type, choices } = attribute;
  const kinds: Record<Attribute["type"], Partial<Field>> = {
    text: { isProse: true },
    // Not `decimal`, whose keyboard has no minus, and in many countries no point.
    number: { type: "number", inputmode: "text" },
    date: { type: "date", placeholder: "YYYY-MM-DD" },
    // Not a checkbox, which cannot tell a no from no answer.
    boolean: {
      type: "select",
      options: [
        NOTHING,
        ...[true, false].map((is) => ({ value: `${is}`, label: yesOrNo(ctx, is) })),
      ],
    },
    choice: {
      type: "select",
      options: [NOTHING, ...choices.map((value) => ({ value, label: value }))],
    },
  };
  return {
    name: attributeFieldName(name),
    // For a theme's older field, which knows no `labelText`. What is no key is worded as itself.
    label: label as MessageKey,
    labelText: label,
    hintText: hint ?? undefined,
    isOptional: !isRequired,
    ...kinds[type],
  };
}

/** For a form that asks a new account, with what has been typed into it. */
export function signUpQuestions(
  ctx: Context,
  attributes: readonly Attribute[],
): { fields: Field[]; typed: Record<string, string | undefined> } {
  const fields = attributes.map((one) => toField(ctx, one, one.signUp === "required"));
  const typed = fields.map(({ name }) => [
    name,
    text.safeParse(ctx.state.body.fields.get(name)).data,
  ]);
  return { fields, typed: Object.fromEntries(typed) };
}

/** What a form that edits them opens with. */
export function toTyped(
  attributes: readonly Attribute[],
  values: AttributeValues = {},
): Record<string, string> {
  return Object.fromEntries(
    attributes.map(({ name }) => [attributeFieldName(name), String(values[name] ?? "")]),
  );
}

/** For `partials/attribute-rows`. */
export function attributeRows(
  ctx: Context,
  attributes: readonly Attribute[],
  values: AttributeValues = {},
): (Attribute & { value: string | undefined })[] {
  return attributes.map((attribute) => {
    const value = values[attribute.name];
    return {
      ...attribute,
      value: value === undefined ? undefined : inWords(ctx, attribute, value),
    };
  });
}

function inWords(ctx: Context, { type }: Attribute, value: AttributeValue): string {
  if (typeof value === "boolean") {
    return yesOrNo(ctx, value);
  }
  // Another node may have changed the type a moment ago.
  const day = type === "date" ? Date.parse(String(value)) : Number.NaN;
  return Number.isNaN(day)
    ? String(value)
    : new Intl.DateTimeFormat(languageOf(ctx), { dateStyle: "long", timeZone: "UTC" }).format(day);
}

const FAULTS: Partial<Record<ValueFault, MessageKey>> = {
  missing: "refusal.fieldMissing",
  long: "refusal.limit.characters",
  number: "refusal.attributeNumber",
  date: "refusal.attributeDate",
};

/** For a refusal of values or of a definition: its messages, by the field that each stands beside. */
export function attributeErrors(
  refusal: Refusal,
): Record<string, { key: MessageKey; values?: MessageValues }> | undefined {
  if (refuseAttribute.is(refusal, "bad_attribute_values")) {
    const messages = refusal.faults.map(([name, fault]) => [
      attributeFieldName(name),
      { key: FAULTS[fault] ?? "refusal.fieldInvalid", values: { count: MAX_TEXT_LENGTH } },
    ]);
    return Object.fromEntries(messages);
  }
  if (refuseAttribute.is(refusal, "bad_attribute")) {
    const messages = Object.entries(refusal.causes).map(([field, cause]) => [
      field,
      { key: "attribute.bad", values: { cause } },
    ]);
    return Object.fromEntries(messages);
  }
  if (refuseAttribute.is(refusal, "attribute_in_use")) {
    return { [refusal.key]: { key: "attribute.inUse", values: { message: refusal.message } } };
  }
  return refuseAttribute.is(refusal, "attribute_taken")
    ? { name: { key: "attribute.taken" } }
    : undefined;
}
