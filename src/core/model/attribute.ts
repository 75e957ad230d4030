import * as z from "zod";
import { defineRefusals, type RefusalOf } from "../outcome.ts";
import { normalize, withPlainDigits } from "./unicode.ts";

// Custom attributes: the fields that an operator adds to every account.

export const ATTRIBUTE_TYPES = ["text", "number", "boolean", "date", "choice"] as const;
export const ATTRIBUTE_EDITORS = ["person", "administrators"] as const;
export const SIGN_UP_MODES = ["no", "optional", "required"] as const;

const MAX_ATTRIBUTES = 50;
export const MAX_TEXT_LENGTH = 200;
const MAX_CHOICES = 300;
const MAX_LABEL_LENGTH = 100;

export interface Attribute {
  /** Its key in JSON, and its claim in a token. It never changes. */
  name: string;
  label: string;
  hint: string | null;
  type: (typeof ATTRIBUTE_TYPES)[number];
  choices: string[];
  /** Administrators can edit every one. */
  editableBy: (typeof ATTRIBUTE_EDITORS)[number];
  signUp: (typeof SIGN_UP_MODES)[number];
}

/** A date is text, like 2026-05-31. */
export type AttributeValue = string | number | boolean;

/** By name. What an account lacks is left out. */
export type AttributeValues = Record<string, AttributeValue>;

/** Values as they came, by name. Null or an empty text stands for none. */
export type GivenValues = Record<string, unknown>;

/** What tokens mean something by: RFC 7519, 7662, 8693 and 9068, OpenID Connect, and Foyer itself. */
const STANDARD_CLAIMS =
  `iss sub aud exp nbf iat jti typ azp nonce auth_time acr amr at_hash c_hash s_hash sid sub_jwk cnf
  act may_act scope scp client_id active token_type events authorization_details roles entitlements
  name given_name family_name middle_name nickname preferred_username profile picture website email
  email_verified gender birthdate zoneinfo locale phone_number phone_number_verified address updated_at
  openid offline_access username groups permissions grant password`.split(/\s+/);

const RESERVED_KEYS = new Set(STANDARD_CLAIMS.map(attributeKey));

const NAME = /^[A-Za-z]\w{0,39}$/;

/** What a JSON Schema can say of `isAttributeName`. */
export const NAME_IN_JSON_SCHEMA = { pattern: NAME.source, not: { enum: STANDARD_CLAIMS } };

/** No two names differ only by case or underscores, so that a file's column fits one at most. */
export function attributeKey(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

/** Values are kept in plain objects, which have the likes of `constructor` already. */
function isReserved(name: string): boolean {
  return RESERVED_KEYS.has(attributeKey(name)) || name in {} || name === "prototype";
}

export function isAttributeName(name: string): boolean {
  return NAME.test(name) && !isReserved(name);
}

/** Line breaks and other control characters, and half a surrogate pair. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029]/u;

function line(max: number): z.ZodString {
  return z
    .string({ error: ({ input }) => (input === undefined ? "is missing" : "must be text") })
    .trim()
    .max(max, { error: `may have at most ${max} characters`, abort: true })
    .refine((text) => !UNPRINTABLE.test(text), "must be one line of text")
    .overwrite(normalize);
}

const oneOf = (values: readonly string[]): string => `must be one of ${values.join(", ")}`;

/** A definition, as the console and the API take it. */
export const attributeDefinition = z.object({
  name: line(MAX_LABEL_LENGTH)
    .regex(NAME, "must start with a letter, followed by up to 39 letters, digits or _")
    .refine((name) => !isReserved(name), "is reserved, as tokens or Foyer use that name already"),
  label: line(MAX_LABEL_LENGTH).nullish().describe("The label on forms. Defaults to the name"),
  hint: line(MAX_TEXT_LENGTH).nullish(),
  type: z.enum(ATTRIBUTE_TYPES, oneOf(ATTRIBUTE_TYPES)).default("text"),
  choices: z
    .array(z.unknown(), "must be a list")
    .max(MAX_CHOICES, `may have at most ${MAX_CHOICES} items`)
    .pipe(z.array(line(MAX_LABEL_LENGTH).min(1, "may not have an empty item")))
    .default([]),
  editableBy: z.enum(ATTRIBUTE_EDITORS, oneOf(ATTRIBUTE_EDITORS)).default("administrators"),
  signUp: z.enum(SIGN_UP_MODES, oneOf(SIGN_UP_MODES)).default("no"),
});

const VALUE_FAULTS = {
  unknown: "is not defined",
  forbidden: "can be set only by an administrator",
  missing: "is required",
  long: `may have at most ${MAX_TEXT_LENGTH} characters`,
  text: "must be one line of text",
  number: "must be a number of up to 15 digits, like 12 or 0.5",
  boolean: "must be true or false",
  date: "must be a date, like 2026-05-31",
  choice: "must be one of its choices",
};

export type ValueFault = keyof typeof VALUE_FAULTS;

/** What is wrong with a definition, by its key. */
type Causes = Partial<Record<keyof Attribute, string>>;

export const refuseAttribute = defineRefusals({
  invalid: {
    bad_attribute: ({ causes }: { causes: Causes }) =>
      Object.entries(causes)
        .map(([key, cause]) => `${key} ${cause}`)
        .join("; "),
    bad_attribute_values: ({ faults }: { faults: [name: string, fault: ValueFault][] }) =>
      faults.map(([name, fault]) => `attributes.${name} ${VALUE_FAULTS[fault]}`).join("; "),
    attributes_unreadable: "attributes must be an object, with a value under each name",
  },
  forbidden: { attributes_required: "The new account has to be asked for its attributes first" },
  conflict: {
    attribute_taken: "An attribute with this name already exists",
    attribute_in_use: (used: { key: "type" | "choices"; value: string; accounts: number }) =>
      `${used.accounts} ${used.accounts === 1 ? "account has" : "accounts have"} the value ${used.value}, which would no longer be valid. Change that value first`,
    too_many_attributes: `There can be at most ${MAX_ATTRIBUTES} attributes`,
  },
});

export type AttributeRefusal<Reasons = string> = RefusalOf<typeof refuseAttribute, Reasons>;
export type BadValues = AttributeRefusal<"bad_attribute_values">;

export function parseAttribute(
  given: object,
): { ok: true; attribute: Attribute } | AttributeRefusal<"bad_attribute"> {
  const { data, error } = attributeDefinition.safeParse(given);
  const causes: Causes = {};
  for (const { path, message } of error?.issues ?? []) {
    causes[path[0] as keyof Attribute] ??= message;
  }
  if (data && (data.type === "choice") !== data.choices.length > 0) {
    causes.choices =
      data.type === "choice" ? "needs at least one item" : "is only for the type choice";
  }
  if (data?.editableBy === "administrators" && data.signUp !== "no") {
    causes.signUp = "cannot ask for an attribute that only administrators may edit";
  }
  if (!data || Object.keys(causes).length > 0) {
    return refuseAttribute("bad_attribute", { causes });
  }
  const { name, label, hint, type, choices, editableBy, signUp } = data;
  const described = { name, label: label || name, hint: hint || null };
  return {
    ok: true,
    attribute: { ...described, type, choices: [...new Set(choices)], editableBy, signUp },
  };
}

const isoDate = z.iso.date();
const yesOrNo = z.stringbool();

/** Forms and files have every type as text. Each gives undefined for what is none of its type. */
const READERS: Record<
  Attribute["type"],
  (given: unknown, attribute: Attribute) => AttributeValue | undefined
> = {
  text: (given) => (typeof given === "string" && !UNPRINTABLE.test(given) ? given : undefined),
  number(given): number | undefined {
    // More digits would not come back as they went in. A comma could be read in two ways.
    const digits = typeof given === "string" ? withPlainDigits(given) : String(given);
    const isExact = /^[+-]?\d*\.?\d+$/.test(digits) && digits.replace(/\D/g, "").length <= 15;
    const isNumber = isExact && typeof given !== "object" && !String(Number(digits)).includes("e");
    return isNumber ? Number(digits) || 0 : undefined;
  },
  boolean: (given) => (typeof given === "boolean" ? given : yesOrNo.safeParse(given).data),
  date: (given) =>
    isoDate.safeParse(typeof given === "string" ? withPlainDigits(given) : given).data,
  choice: (given, { choices }) => choices.find((choice) => choice === given),
};

/** The one check of a value, whoever sends it. Null is none. */
export function parseValue(
  attribute: Attribute,
  given: unknown,
): { value: AttributeValue | null } | { fault: ValueFault } {
  const tidy = typeof given === "string" ? normalize(given.trim()) : given;
  if (tidy === null || tidy === undefined || tidy === "") {
    return { value: null };
  }
  if (typeof tidy === "string" && tidy.length > MAX_TEXT_LENGTH) {
    return { fault: "long" };
  }
  const value = READERS[attribute.type](tidy, attribute);
  return value === undefined ? { fault: attribute.type } : { value };
}

/** By name. Null takes a value away. */
export type ValueChanges = Map<string, AttributeValue | null>;

/** `judge` may object to a value that is well formed. */
export function parseValues(
  attributes: readonly Attribute[],
  given: GivenValues,
  judge?: (attribute: Attribute, value: AttributeValue | null) => ValueFault | undefined,
): { ok: true; changes: ValueChanges } | BadValues {
  const changes: ValueChanges = new Map();
  const faults: BadValues["faults"] = [];
  // Of more than there can be, one at least is unknown.
  for (const [name, raw] of Object.entries(given).slice(0, MAX_ATTRIBUTES + 1)) {
    const attribute = attributes.find((one) => one.name === name);
    const parsed = attribute ? parseValue(attribute, raw) : { fault: "unknown" as const };
    const fault = "fault" in parsed ? parsed.fault : attribute && judge?.(attribute, parsed.value);
    if (fault) {
      faults.push([name.slice(0, 50).toWellFormed(), fault]);
    } else if ("value" in parsed) {
      changes.set(name, parsed.value);
    }
  }
  return faults.length > 0
    ? refuseAttribute("bad_attribute_values", { faults })
    : { ok: true, changes };
}

export function isAskedAtSignUp({ signUp }: Attribute): boolean {
  return signUp !== "no";
}

/** With those that an import makes for the names that have none. Each takes the type of its value. */
export function withImplied(attributes: Attribute[], given: GivenValues): Attribute[] {
  const all = [...attributes];
  for (const [name, value] of Object.entries(given)) {
    if (value !== null && !checkRoomFor(all, name)) {
      const type = ATTRIBUTE_TYPES.find((one) => one === typeof value);
      const parsed = parseAttribute({ name, type });
      all.push(...(parsed.ok ? [parsed.attribute] : []));
    }
  }
  return all;
}

export function checkRoomFor(
  attributes: Attribute[],
  name: string,
): AttributeRefusal<"attribute_taken" | "too_many_attributes"> | undefined {
  const key = attributeKey(name);
  if (attributes.some((one) => attributeKey(one.name) === key)) {
    return refuseAttribute("attribute_taken");
  }
  return attributes.length < MAX_ATTRIBUTES ? undefined : refuseAttribute("too_many_attributes");
}
