import { pipeline, Readable } from "node:stream";
import { CsvError, type Info, parse } from "csv-parse";
import { OperatorError } from "../platform/operator-error.ts";
import { findLayout, type Layout, LENIENT, tidy } from "./csv-layout.ts";
import type { Records, SourceRecord } from "./record.ts";
import type { TextSource } from "./text-source.ts";

export function csvRecords(source: TextSource, sample: string): Records {
  const layout = findLayout(sample);
  if (!layout) {
    throw new OperatorError(
      `${source.path} is not JSON, and has no CSV header with a column like "email" or "username" above its first address`,
    );
  }
  return { headers: layout.headers, read: () => readRows(source, layout) };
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
  const place = `line ${line}`;
  const lines = lastLine > line ? `, up to line ${lastLine}` : "";
  // The parser leaves such a quote in the cell. It has joined two rows, which may be two people.
  if (cells.some((cell) => cell.startsWith('"') && cell.includes("\n"))) {
    return { place, fault: `a quote is not closed, and swallows the rows${lines}` };
  }
  if (cells.slice(headers.length).some(Boolean)) {
    return {
      place,
      fault: `it has more cells than the header${lines}; a cell with a delimiter needs quotes`,
    };
  }
  // Of two columns with one name the first counts, which in a join is the user's.
  const pairs = headers.map((header, index) => [header, cells[index]]);
  return { place, fields: Object.fromEntries(pairs.reverse()) };
}
