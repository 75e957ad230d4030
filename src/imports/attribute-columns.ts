import { type Attribute, attributeKey, type GivenValues } from "../core/model/attribute.ts";
import { columnFor, isEmptyCell } from "./columns.ts";
import { type DateOrder, toDay } from "./dates.ts";
import { BadRow, type Fields, isObject } from "./record.ts";
import { holdsHash, toFlag } from "./values.ts";

const PREFIX = "attributes.";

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
  function take(attribute: Attribute | string | undefined, cell: unknown): void {
    if (attribute !== undefined && !isEmptyCell(cell)) {
      const isDefined = typeof attribute !== "string";
      const name = isDefined ? attribute.name : attribute;
      values.set(name, toValue(name, isDefined ? attribute.type : "text", cell, dateOrder));
    }
  }
  for (const [header, cell] of Object.entries(fields)) {
    take(attributeFor(defined, header), cell);
  }
  for (const [name, cell] of Object.entries(isObject(fields.attributes) ? fields.attributes : {})) {
    take(named(defined, name), Array.isArray(cell) && cell.length < 2 ? cell[0] : cell);
  }
  return values.size > 0 ? Object.fromEntries(values) : undefined;
}

/** Reads the ways in which files write things. Whether the value fits is for core to say. */
function toValue(
  name: string,
  type: Attribute["type"],
  cell: unknown,
  dateOrder: DateOrder | undefined,
): unknown {
  if (typeof cell === "string" && holdsHash(cell)) {
    throw new BadRow("a password hash stands in another column; its cells have shifted");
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
  return cell.replace(/(^|;[\s"]*)'(?=[=+@-])/g, "$1");
}
