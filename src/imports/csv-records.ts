import { pipeline, Readable } from "node:stream";
import { CsvError, type Info, type Options, parse } from "csv-parse";
import { parse as parseAll } from "csv-parse/sync";
import { OperatorError } from "../platform/operator-error.ts";
import { columnFor } from "./columns.ts";
import { FIREBASE_COLUMNS } from "./formats/firebase.ts";
import { MAX_RECORD_LENGTH, type Records, type SourceRecord } from "./record.ts";
import type { TextSource } from "./text-source.ts";

const DELIMITERS = [",", ";", "\t", "|"];
const MAX_LINES_ABOVE_HEADER = 30;

const LENIENT: Options = {
  record_delimiter: "\n",
  relax_quotes: true,
  relax_column_count: true,
  max_record_size: MAX_RECORD_LENGTH,
};

interface Layout {
  delimiter: string;
  headers: string[];
  /** How many lines stand before the first row. */
  skipped: number;
  known: number;
}

export function csvRecords(source: TextSource, sample: string): Records {
  const layout = findLayout(sample);
  if (!layout) {
    throw new OperatorError(
      `${source.path} is not JSON, and has no CSV header with a column like "email" or "username"`,
    );
  }
  return { headers: layout.headers, read: () => readRows(source, layout) };
}

/** The header is the line with the most names that are known, by whichever delimiter gives those. */
function findLayout(sample: string): Layout | undefined {
  const lines = sample.split("\n", MAX_LINES_ABOVE_HEADER);
  const layouts = lines.flatMap((line, index) =>
    DELIMITERS.map((delimiter) => {
      const headers = cellsOf(line, delimiter);
      const columns = new Set(headers.flatMap((header) => columnFor(header) ?? []));
      const known = columns.has("email") || columns.has("username") ? columns.size : 0;
      return { delimiter, headers, skipped: index + 1, known };
    }),
  );
  const [best] = layouts.toSorted(
    (one, other) => other.known - one.known || other.headers.length - one.headers.length,
  );
  if (best?.known) {
    return best;
  }
  // Firebase writes no header.
  const wide = layouts.find(
    ({ headers }) =>
      headers.length >= 24 && /^(?:true|false)?$/i.test(headers[2] ?? "") && headers[0],
  );
  return wide && { ...wide, headers: FIREBASE_COLUMNS, skipped: wide.skipped - 1 };
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parseAll(line, { ...LENIENT, delimiter })[0]?.map(tidy) ?? [];
  } catch {
    return [];
  }
}

/** Quotes that follow padding are none to the parser. */
function tidy(cell: string): string {
  const trimmed = cell.trim();
  return trimmed !== cell && /^".*"$/s.test(trimmed)
    ? trimmed.slice(1, -1).replaceAll('""', '"').trim()
    : trimmed;
}

async function* readRows(
  source: TextSource,
  { delimiter, headers, skipped }: Layout,
): AsyncGenerator<SourceRecord> {
  const parser = parse({
    ...LENIENT,
    delimiter,
    ltrim: delimiter !== "\t",
    info: true,
    from_line: skipped + 1,
  });
  let lastLine = skipped;
  const rows: AsyncIterable<{ record: string[]; info: Info }> = pipeline(
    Readable.from(source.read(), { highWaterMark: 1 }),
    parser,
    () => undefined,
  );
  try {
    for await (const { record, info } of rows) {
      const line = lastLine + 1;
      lastLine = info.lines;
      const cells = record.map(tidy);
      const isHeaderAgain = cells.every((cell, index) => cell === (headers[index] ?? ""));
      if (cells.some(Boolean) && !isHeaderAgain) {
        yield toRow(line, headers, cells, info.lines);
      }
    }
  } catch (error) {
    if (!(error instanceof CsvError)) {
      throw error;
    }
    throw new OperatorError(
      `${source.path}: a quote after line ${lastLine} is never closed, or its row is too long`,
    );
  }
}

function toRow(line: number, headers: string[], cells: string[], lastLine: number): SourceRecord {
  if (cells.slice(headers.length).some(Boolean)) {
    const lines = lastLine > line ? `, up to line ${lastLine}` : "";
    return {
      line,
      fault: `it has more cells than the header${lines}; a cell with a delimiter needs quotes`,
    };
  }
  // Of two columns with one name the first counts, which in a join is the user's.
  const pairs = headers.map((header, index) => [header, cells[index]]);
  return { line, fields: Object.fromEntries(pairs.reverse()) };
}
