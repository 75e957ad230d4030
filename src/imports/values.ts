import { UUID } from "../core/model/username.ts";
import { containsHash } from "../core/services/hashing/foreign-hash.ts";
import { isTooDeep, LIMITS, TOO_DEEP } from "./limits.ts";
import { BadRow, BadValue, type Fields, isObject } from "./record.ts";

// With the words that spreadsheets in other languages put for TRUE and FALSE.
const YES =
  /^(?:true|t|yes|y|-?1|1\.0|x|on|✓|ja|wahr|oui|vrai|s[ií]|verdadero|verdadeiro|vero|waar|sant|sand|prawda|истина)$/i;
const NO =
  /^(?:false|f|no|n|0|0\.0|off|nein|falsch|non|faux|falso|nee|onwaar|falskt?|fałsz|ложь)$/i;

const QUOTED_LENGTH = 80;

/** Where cells have shifted, one can stand in any column. */
export function holdsHash(text: string | undefined): boolean {
  return text !== undefined && containsHash(text);
}

export function shiftedCells(): BadRow {
  return new BadRow("a password hash is in the wrong column; its cells have shifted");
}

/** For a value that is not what its column holds. */
export function unreadable(value: unknown, cause: string): BadRow {
  return typeof value === "string" && holdsHash(value) ? shiftedCells() : new BadValue(cause);
}

/** In a message. Never for a secret. */
export function quoted(value: unknown): string {
  const text = typeof value === "string" ? value : (JSON.stringify(value) ?? "");
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return holdsHash(text) ? "a password hash" : JSON.stringify(short);
}

/** For a report on a row in which any cell may be a password. */
export function withoutQuoted(message: string): string {
  return message.replace(/"(?:[^"\\]|\\.)*"/g, "a value");
}

/** For what a person can do without. If it cannot be read, `notes` says so. */
export function orNote<Value>(notes: string[], what: string, read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof BadValue)) {
      throw error;
    }
    notes.push(`its ${what} is left behind: ${error.message}`);
    return undefined;
  }
}

/** Undefined for what is empty. */
export function toText(value: unknown, what: string): string | undefined {
  if (typeof value === "string") {
    return value.trim() || undefined;
  }
  if (Number.isSafeInteger(value)) {
    return String(value);
  }
  if (value === undefined || value === null) {
    return undefined;
  }
  throw new BadValue(
    typeof value === "number"
      ? `its ${what} is a number that has lost digits`
      : `its ${what} is not text`,
  );
}

/** Undefined for anything else. */
export function yesOrNo(value: unknown): boolean | undefined {
  const text = typeof value === "object" ? "" : String(value).trim();
  return YES.test(text) || (NO.test(text) ? false : undefined);
}

export function toFlag(value: unknown, what: string): boolean | undefined {
  const flag = yesOrNo(value);
  if (flag === undefined && toText(value, what) !== undefined) {
    throw unreadable(value, `${what} is ${quoted(value)}, which is neither yes nor no`);
  }
  return flag;
}

/** Takes JSON in a string too, as a CSV cell or Keycloak has it. */
export function toJson(value: unknown, what: string): unknown {
  if (typeof value !== "string") {
    return value;
  }
  let parsed: unknown;
  try {
    parsed = JSON.parse(value);
  } catch {
    throw unreadable(value, `its ${what} is not JSON`);
  }
  if (isTooDeep(parsed)) {
    throw new BadValue(`in its ${what}, ${TOO_DEEP}`);
  }
  return parsed;
}

export function toObject(value: unknown, what: string): Fields {
  const parsed = toJson(value ?? {}, what) ?? {};
  if (!isObject(parsed)) {
    throw new BadValue(`its ${what} is not an object`);
  }
  return parsed;
}

/** A single value is a list of one. */
export function toList(value: unknown, what: string): unknown[] {
  const items = [value ?? []].flat();
  if (items.length > LIMITS.listItems) {
    throw new BadValue(`its ${what} has over ${LIMITS.listItems} entries`);
  }
  return items;
}

export function toObjects(value: unknown, what: string): Fields[] {
  // An outer join in SQL makes `[null]` of no rows.
  const items = toList(toJson(value, what), what).filter((item) => item !== null);
  return items.map((item) => toObject(item, what));
}

/** In lower case. Undefined for any other ID. */
export function toUuid(id: string | undefined): string | undefined {
  const lowered = id?.toLowerCase() ?? "";
  return UUID.test(lowered) ? lowered : undefined;
}

export function toTexts(value: unknown, what: string): string[] {
  return toList(value, what).flatMap((item) => toText(item, what) ?? []);
}

/** Undefined for a number that has lost digits, so that it costs only its identity. */
export function toSubject(value: unknown): string | undefined {
  return typeof value === "string" || Number.isSafeInteger(value) ? toText(value, "ID") : undefined;
}
