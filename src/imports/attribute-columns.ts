import { type Attribute, attributeKey, type GivenValues } from "../core/model/attribute.ts";
import { normalize } from "../core/model/unicode.ts";
import { columnFor, isEmptyCell } from "./columns.ts";
import { type DateOrder, toDay } from "./dates.ts";
import { BadRow, type Fields, isObject } from "./record.ts";
import { holdsHash, quoted, shiftedCells, toFlag } from "./values.ts";

const PREFIX = "attributes.";

const CHOICES_NAMED = 10;

type Shape = Pick<Attribute, "name" | "type" | "choices">;

const keyOf = (header: string): string => attributeKey(header.replace(/[\s-]/g, ""));

function named(defined: readonly Attribute[], name: string): Attribute | undefined {
  const key = keyOf(name);
  return defined.find((one) => keyOf(one.name) === key);
}

/**
 * A column is an attribute's if it is called `attributes.NAME`, as in Foyer's own CSV, or has a defined
 * attribute's name or label and means nothing else. A text is the name of one that is not defined.
 */
export function attributeFor(
  defined: readonly Attribute[],
  header: string,
): Attribute | string | undefined {
  if (header.startsWith(PREFIX)) {
    const name = header.slice(PREFIX.length);
    return named(defined, name) ?? name;
  }
  if (defined.length === 0 || columnFor(header)) {
    return undefined;
  }
  const key = keyOf(header);
  return named(defined, header) ?? defined.find(({ label }) => keyOf(label) === key);
}

/** From a record's columns, or from an object `attributes`, in which Keycloak has a list for each. */
export function attributesIn(
  defined: readonly Attribute[],
  fields: Fields,
  dateOrder: DateOrder | undefined,
): GivenValues | undefined {
  const values = new Map<string, unknown>();
  function take(found: Attribute | string | undefined, cell: unknown, isOwn = false): void {
    const attribute: Shape | undefined =
      typeof found === "string" ? { name: found, type: "text", choices: [] } : found;
    // Foyer writes nothing for no value, so in its own columns NULL is a text.
    const isText = isOwn && attribute?.type === "text" && typeof cell === "string" && cell !== "";
    if (attribute && (isText || !isEmptyCell(cell))) {
      values.set(attribute.name, toValue(attribute, cell, dateOrder));
    }
  }
  for (const [header, cell] of Object.entries(fields)) {
    take(attributeFor(defined, header), cell, header.startsWith(PREFIX));
  }
  for (const [name, cell] of Object.entries(isObject(fields.attributes) ? fields.attributes : {})) {
    take(named(defined, name), Array.isArray(cell) && cell.length < 2 ? cell[0] : cell);
  }
  return values.size > 0 ? Object.fromEntries(values) : undefined;
}

/** Reads the ways in which files write things. Core has the last word on whether a value fits. */
function toValue(
  { name, type, choices }: Shape,
  cell: unknown,
  dateOrder: DateOrder | undefined,
): unknown {
  if (typeof cell === "string" && holdsHash(cell)) {
    throw shiftedCells();
  }
  if (type === "boolean") {
    return toFlag(cell, name) ?? null;
  }
  if (typeof cell !== "string") {
    return typeof cell === "number" && type !== "number" ? String(cell) : cell;
  }
  if (type === "date") {
    return toDay(cell, dateOrder);
  }
  // An export puts an apostrophe before what a spreadsheet would take for a formula.
  const text = cell.replace(/^'(?=[＝＋＠－])/, "").replace(/(^|;[\s"]*)'(?=[=+@-])/g, "$1");
  return type === "choice" ? toChoice(name, choices, text) : text;
}

/** In any case, where that names only one. */
function toChoice(name: string, choices: string[], text: string): string {
  const typed = normalize(text.trim());
  const alike = choices.filter((one) => one.toLowerCase() === typed.toLowerCase());
  if (typed === "" || alike.length === 1 || alike.includes(typed)) {
    return alike.length === 1 ? (alike[0] ?? typed) : typed;
  }
  const named = [
    ...choices.slice(0, CHOICES_NAMED),
    ...(choices.length > CHOICES_NAMED ? ["…"] : []),
  ];
  throw new BadRow(`its ${name} is ${quoted(text)}, and must be one of ${named.join(", ")}`);
}
