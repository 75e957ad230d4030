import { hashSecret } from "../../platform/secrets.ts";
import { type Field, splitLines } from "../forms/fields.ts";
import { type FormPage, toFields } from "../forms/form.ts";

// A form carries a stamp of what it showed, so that saving it never undoes what someone else has
// changed since. It holds only hashes, as a list of permissions could fill the body a second time.

export type Typed = NonNullable<FormPage["typed"]>;

type Stamped = Pick<FormPage, "fields" | "typed">;

/** `subject` is what the whole form is about. With another, nothing of the form is kept. */
export function stampOf(subject: string, form: Stamped): string {
  const shown = editedFields(form).map((field) => marksOf(field, form).join("-"));
  return [hashSecret(subject), ...shown].join(".");
}

export function isAbout(stamp: string, subject: string): boolean {
  return stamp.split(".")[0] === hashSecret(subject);
}

export interface Merged {
  /** What is there now, with the visitor's own edits on top. */
  typed: Typed;
  /** What saving the form as it was sent would have undone: each such field's present value. */
  changes: Record<string, string>;
}

export function mergeEdits(stamp: string, form: Stamped, sent: Typed): Merged {
  const [, ...stamped] = stamp.split(".");
  const merged: Merged = { typed: { ...sent }, changes: {} };
  for (const [index, field] of editedFields(form).entries()) {
    const { name } = field;
    const shown = stamped[index]?.split("-") ?? marksOf(field, form);
    const merge = (field.type && MERGES[field.type]) ?? mergeText;
    const { value, change } = merge(field, shown, form.typed?.[name], sent[name]);
    merged.typed[name] = value;
    if (change !== undefined) {
      merged.changes[name] = change;
    }
  }
  return merged;
}

type Value = Typed[string];
type Merge = (
  field: Field,
  shown: string[],
  now: Value,
  sent: Value,
) => { value: Value; change?: string };

const mergeText: Merge = (field, [shown], now, sent) => {
  const [present, typed] = [now, sent].map((value) => markOf(String(value ?? "")));
  if (present === shown || present === typed) {
    return { value: sent };
  }
  const label = field.options?.find(({ value }) => value === now)?.label;
  return {
    value: typed === shown ? now : sent,
    change: label ?? String(now ?? ""),
  };
};

/** Each box counts by itself. */
const mergeChoices: Merge = ({ options = [] }, shown, now = [], sent = []) => {
  const boxes = options.map(({ value, label }) => ({
    value,
    label,
    was: shown.includes(markOf(value)),
    is: now.includes(value),
    wanted: sent.includes(value),
  }));
  const isUndone = boxes.some(({ was, is, wanted }) => was !== is && wanted !== is);
  const present = boxes.filter(({ is }) => is).map(({ label }) => label);
  return {
    value: boxes
      .filter(({ was, is, wanted }) => (wanted === was ? is : wanted))
      .map(({ value }) => value),
    change: isUndone ? present.join(", ") : undefined,
  };
};

/** And so does each line. */
const mergeLines: Merge = (field, shown, now, sent) => {
  const [present, typed] = [linesOf(now), linesOf(sent)];
  const options = [...new Set([...typed, ...present])].map((value) => ({ value, label: value }));
  const { value = [], change } = mergeChoices({ ...field, options }, shown, present, typed);
  return { value: change === undefined ? sent : [value].flat().join("\n"), change };
};

const MERGES: Partial<Record<NonNullable<Field["type"]>, Merge>> = {
  checkboxes: mergeChoices,
  lines: mergeLines,
};

/** Those that open with a stored value. */
function editedFields({ fields, typed = {} }: Stamped): Field[] {
  return toFields(fields).filter(({ name, isReadOnly }) => name in typed && !isReadOnly);
}

function marksOf({ name, type }: Field, { typed }: Stamped): string[] {
  const value = typed?.[name];
  return (type === "lines" ? linesOf(value) : [value ?? ""].flat()).map(markOf);
}

function markOf(text: string): string {
  return Buffer.from(hashSecret(text.trim()), "base64url").toString("hex", 0, 5);
}

function linesOf(value: Value): string[] {
  return splitLines(String(value ?? ""));
}
