import type { Options } from "csv-parse";
import { parse } from "csv-parse/sync";
import { type ColumnMap, mappedName } from "../column-map.ts";
import { columnFor } from "../columns.ts";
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

  const [header] = readings
    .filter(({ index }) => index < firstRow)
    .map((reading) => ({ ...reading, known: countKnown(reading.cells, map) }))
    .sort((one, other) => other.known - one.known || other.cells.length - one.cells.length);
  if (header?.known) {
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

function countKnown(headers: string[], map: ColumnMap): number {
  const columns = new Set(headers.flatMap((header) => columnFor(mappedName(map, header)) ?? []));
  return columns.has("email") || columns.has("username") ? columns.size : 0;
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
