import { pipeline, Readable } from "node:stream";
import { CsvError, type Info, parse } from "csv-parse";
import { OperatorError } from "../../platform/operator-error.ts";
import { type ColumnMap, mappedName } from "../column-map.ts";
import { columnFor } from "../columns.ts";
import { LIMITS } from "../limits.ts";
import type { Records, SourceRecord } from "../record.ts";
import { type Layout, LENIENT, tidy } from "./csv-layout.ts";
import { countLines } from "./lines.ts";
import type { TextSource } from "./text-source.ts";

/** The parser is slow on such rows. Their quotes come in pairs, so none opens or ends a cell. */
const EMPTY_ROW = /\n[,;|\t "]+(?=\n)/g;

interface Parsed {
  record: string[];
  info: Info;
  raw?: string;
}

export function csvRecords(source: TextSource, layout: Layout, map: ColumnMap): Records {
  const { headers } = layout;
  if (headers.length > LIMITS.columns || headers.filter(Boolean).length > LIMITS.namedColumns) {
    throw new OperatorError(`${source.path} has over ${LIMITS.namedColumns} columns`);
  }
  const password = headers.findIndex((header) =>
    ["password", "plainPassword"].includes(columnFor(mappedName(map, header)) ?? ""),
  );
  return { headers, isCsv: true, read: () => readRows(source, layout, password) };
}

async function* withEmptyRowsBare(source: TextSource): AsyncGenerator<string> {
  for await (const chunk of source.read()) {
    yield chunk.replace(EMPTY_ROW, (row) => (row.replaceAll('""', "").includes('"') ? row : "\n"));
  }
}

/** `password` is the column in which the space around a quoted value counts. */
async function* readRows(
  source: TextSource,
  { delimiter, headers, skipped }: Layout,
  password: number,
): AsyncGenerator<SourceRecord> {
  const parser = parse({
    ...LENIENT,
    delimiter,
    ltrim: delimiter !== "\t",
    skip_empty_lines: true,
    info: true,
    raw: password >= 0,
    from_line: skipped + 1,
  });
  const toRow = rowMaker(headers);
  let [lastLine, idleRows] = [skipped, 0];
  const rows: AsyncIterable<Parsed> = pipeline(
    Readable.from(withEmptyRowsBare(source), { highWaterMark: 1 }),
    parser,
    () => undefined,
  );
  try {
    for await (const { record, info, raw } of rows) {
      lastLine = info.lines;
      if (record.length > LIMITS.columns) {
        throw new OperatorError(
          `${source.path}:${lastLine}: a row has over ${LIMITS.columns} cells`,
        );
      }
      const cells = record.map(tidy);
      const typed = record[password];
      if (typed?.trim() && raw?.includes(`"${typed.replaceAll('"', '""')}"`)) {
        cells[password] = typed;
      }
      const isHeaderAgain = cells.every((cell, index) => cell === (headers[index] ?? ""));
      idleRows = cells.some(Boolean) && !isHeaderAgain ? 0 : idleRows + 1;
      if (idleRows === 0) {
        yield toRow(cells, lastLine - countLines(record.join("")), lastLine);
      } else if (idleRows > LIMITS.refusedInARow) {
        throw new OperatorError(
          `${source.path}:${lastLine}: ${LIMITS.refusedInARow} consecutive rows are empty or repeat the header`,
        );
      }
    }
  } catch (error) {
    if (!(error instanceof CsvError)) {
      throw error;
    }
    throw new OperatorError(
      `${source.path}: a row after line ${lastLine} has a quote that is never closed, or over ${LIMITS.record} characters`,
    );
  }
}

function rowMaker(
  headers: string[],
): (cells: string[], line: number, lastLine: number) => SourceRecord {
  // Of two columns with one name the first counts, which in a join is the user's.
  const columns = [...new Set(headers)].map((header) => [header, headers.indexOf(header)] as const);

  return (cells, line, lastLine) => {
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
    return { place, fields: Object.fromEntries(columns.map(([name, at]) => [name, cells[at]])) };
  };
}
