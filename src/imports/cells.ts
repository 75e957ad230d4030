import { type Column, columnFor, toRow } from "./columns.ts";
import { BadValue, type Fields } from "./record.ts";
import { holdsHash, quoted, toText } from "./values.ts";

// What exports do to a value so that a spreadsheet leaves it alone, and what a spreadsheet does to it.

/** Auth0's CSV has an apostrophe before every text. Some tools put one on both sides. */
export type Apostrophes = "none" | "before" | "around";

/** These can begin with an apostrophe of their own. */
const FREE_TEXT: (Column | undefined)[] = [
  "email",
  "name",
  "firstName",
  "lastName",
  "groups",
  "password",
  "plainPassword",
  undefined,
];

const BEFORE_FORMULA = /^'(?=[=+@-])/;
const ERROR = /^(?:#(?:NAME\?|N\/A|NV|(?:VALUE|WERT|REF|BEZUG|NUM|DIV\/0|ERROR)!|#+)|Err:\d{3})$/;
const ROUNDED = /^\d(?:[.,]\d+E\+?|E\+)\d{1,3}$/;

/** From the addresses, usernames and IDs of a file's first records. */
export function apostrophesIn(samples: Fields[]): Apostrophes {
  const rows = samples.map(toRow);
  const marked = (["email", "username", "id"] as const)
    .map((column) => rows.map((row) => row.get(column)).filter((cell) => typeof cell === "string"))
    .find((cells) => areMost(cells, /^'(?![=+@-].)/));
  if (!marked) {
    return "none";
  }
  return areMost(marked, /'$/) ? "around" : "before";
}

/** A row that was added by hand has none. */
function areMost(cells: string[], pattern: RegExp): boolean {
  return cells.filter((cell) => pattern.test(cell)).length > cells.length / 2;
}

/** Takes off those apostrophes, and the `="007"` that keeps a spreadsheet from reading a number. */
export function withoutMarks(fields: Fields, apostrophes: Apostrophes): Fields {
  const isMarked = (cell: unknown): cell is string =>
    typeof cell === "string" && (cell[0] === "'" || cell[0] === "=");
  if (!Object.values(fields).some(isMarked)) {
    return fields;
  }
  function unmark(header: string, cell: string): string {
    if (cell[0] === "=") {
      return /^="((?:[^"]|"")*)"$/.exec(cell)?.[1]?.replaceAll('""', '"') ?? cell;
    }
    if (apostrophes === "around") {
      return cell.replace(/^'|'$/g, "").replaceAll("''", "'");
    }
    const isMark =
      apostrophes === "before" || !FREE_TEXT.includes(columnFor(header)) || holdsHash(cell);
    return isMark ? cell.slice(1) : cell;
  }
  return Object.fromEntries(
    Object.entries(fields).map(([header, cell]) => [
      header,
      isMarked(cell) ? unmark(header, cell) : cell,
    ]),
  );
}

/** An export puts an apostrophe before what a spreadsheet would take for a formula. */
export function withoutFormulaMark(text: string): string {
  return text.replace(BEFORE_FORMULA, "");
}

/** Whether it is what a spreadsheet has made of a long number, or of a text that began like a formula. */
export function isDamaged(text: string): boolean {
  return ERROR.test(text) || ROUNDED.test(text);
}

/** Throws a BadValue. */
export function cellText(cell: unknown, what: string): string | undefined {
  const text = toText(cell, what);
  if (text !== undefined && isDamaged(text)) {
    throw new BadValue(`a spreadsheet has turned it into ${quoted(text)}`);
  }
  return text && withoutFormulaMark(text);
}

/** A spreadsheet keeps 15 digits of a number, and Google's IDs have 21. */
export function hasLostDigits(text: string): boolean {
  return /^\d{15}0{6,}$/.test(text);
}
