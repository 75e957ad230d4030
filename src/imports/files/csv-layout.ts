import type { Options } from "csv-parse";
import { parse } from "csv-parse/sync";
import { type ColumnMap, mappedName } from "../column-map.ts";
import { type Column, columnFor } from "../columns.ts";
import { FIREBASE_COLUMNS } from "../formats/firebase.ts";
import { LIMITS } from "../limits.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const MAX_LINES_ABOVE_HEADER = 30;

export const LENIENT: Options = {
  record_delimiter: "\n",
  relax_quotes: true,
  relax_column_count: true,
  max_record_size: LIMITS.record,
  // Else delimiters count for nothing, and a row of them fills the memory.
  ignore_last_delimiters: LIMITS.columns + 1,
};

export interface Layout {
  delimiter: string;
  headers: string[];
  /** How many lines stand before the first row. */
  skipped: number;
}

type Line = { delimiter: string; cells: string[] };

/** The header is the line above the data with the most known names, by whichever delimiter. */
export function findLayout(sample: string, map: ColumnMap): Layout | undefined {
  const readings = sample
    .split("\n", MAX_LINES_ABOVE_HEADER)
    .flatMap((line, index) =>
      DELIMITERS.map((delimiter) => ({ delimiter, cells: cellsOf(line, delimiter), index })),
    );
  const firebase = readings.find(({ cells }) => isFirebaseRow(cells));
  const data = readings.find(({ cells }) => cells.some(isAddress));
  const firstRow = Math.min(...[firebase, data].map((one) => one?.index ?? MAX_LINES_ABOVE_HEADER));

  const above = readings
    .filter(({ index }) => index < firstRow)
    .map((reading) => ({ ...reading, known: knownIn(reading.cells, map) }));
  const [best] = above.toSorted(
    (one, other) => other.known.size - one.known.size || other.cells.length - one.cells.length,
  );
  // Without addresses to show where the data begins, a row with a word like "user" can pass for the header.
  const header = best?.known.has("email") ? best : above.find((one) => best && isAlike(one, best));
  if (header?.known.size) {
    return { delimiter: header.delimiter, headers: header.cells, skipped: header.index + 1 };
  }
  // Firebase writes no header.
  return (
    firebase && { delimiter: firebase.delimiter, headers: FIREBASE_COLUMNS, skipped: firstRow }
  );
}

function isAddress(cell: string): boolean {
  return /^[^\s@]+@[^\s@]+$/.test(cell);
}

function isFirebaseRow(cells: string[]): boolean {
  const [id, , verified = ""] = cells;
  return (
    cells.length >= 24 &&
    id !== "" &&
    /^(?:true|false)?$/i.test(verified) &&
    /^(?:\d*|\d[.,]\d+E\+\d+)$/.test(cells[23] ?? "")
  );
}

/** Empty unless they name an address or a username. */
function knownIn(headers: string[], map: ColumnMap): Set<Column> {
  const columns = new Set(headers.flatMap((header) => columnFor(mappedName(map, header)) ?? []));
  return columns.has("email") || columns.has("username") ? columns : new Set();
}

/** Whether it is the line itself, or a row of the same table. A title has fewer cells. */
function isAlike(one: Line, other: Line): boolean {
  const [width, otherWidth] = [one, other].map(({ cells }) => cells.filter(Boolean).length);
  return (
    one === other ||
    (one.delimiter === other.delimiter && Number(width) >= Math.max(2, Number(otherWidth)))
  );
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parse(line, { ...LENIENT, delimiter })[0]?.map(tidy) ?? [];
  } catch {
    return [];
  }
}

/** Quotes that follow padding are none to the parser. */
export function tidy(cell: string): string {
  const trimmed = cell.trim();
  return trimmed !== cell && /^".*"$/s.test(trimmed)
    ? trimmed.slice(1, -1).replaceAll('""', '"').trim()
    : trimmed;
}
