import { JSONParser } from "@streamparser/json";
import { OperatorError } from "../../platform/operator-error.ts";
import { isTooDeep, LIMITS, TOO_DEEP, TOO_LONG } from "../limits.ts";
import { type SourceRecord, toRecord } from "../record.ts";
import { createOutline, type JsonShape } from "./json-outline.ts";
import { type Line, linesOf } from "./lines.ts";
import type { TextSource } from "./text-source.ts";

/** NDJSON. A damaged line costs only itself. */
export async function* jsonLines(source: TextSource): AsyncGenerator<SourceRecord> {
  for await (const lines of linesOf(source)) {
    for (const line of lines) {
      yield parseLine(line);
    }
  }
}

function parseLine({ number, text, isOpen }: Line): SourceRecord {
  const place = `line ${number}`;
  try {
    const value = JSON.parse(text);
    return isTooDeep(value) ? { place, fault: `its ${TOO_DEEP}` } : toRecord(place, value);
  } catch {
    const cause = isOpen ? ", and the file ends in it, so the file seems to be cut short" : "";
    return { place, fault: `it is not JSON${cause}` };
  }
}

/** The people in a JSON file, without holding the whole. */
export async function* jsonRecords(
  source: TextSource,
  shape: JsonShape,
): AsyncGenerator<SourceRecord> {
  const found: SourceRecord[] = [];
  const reader = createReader(shape, (record) => found.push(record));
  const fail = (fault: string): never => {
    throw new OperatorError(`${source.path}:${reader.line()}: ${fault}`);
  };
  for await (const chunk of source.read()) {
    const fault = reader.feed(chunk);
    yield* found.splice(0);
    if (fault) {
      fail(fault);
    }
  }
  if (reader.isOpen()) {
    fail("the JSON is cut short");
  }
}

interface Reader {
  /** Returns what is wrong, if anything. */
  feed(chunk: string): string | undefined;
  line(): number;
  isOpen(): boolean;
}

function createReader(shape: JsonShape, onRecord: (record: SourceRecord) => void): Reader {
  const parser = new JSONParser({ separator: "" });
  const outline = createOutline(shape);
  const at = { line: 1, recordLine: 1, previousLine: 0, length: 0 };
  /** How many lists and objects were open where the present record began. */
  let recordDepth: number | undefined;

  parser.onToken = (token) => {
    if (recordDepth === undefined) {
      recordDepth = outline.beginsRecord(token) ? outline.depth() : undefined;
      Object.assign(at, { recordLine: at.line, length: 0 });
    }
    outline.pass(token);
  };
  parser.onValue = ({ value, key, parent, stack }) => {
    if (recordDepth !== undefined && stack.length > recordDepth) {
      return;
    }
    if (recordDepth !== undefined) {
      // A whole file can be one line.
      const isSameLine = at.recordLine === at.previousLine && typeof key === "number";
      at.previousLine = at.recordLine;
      recordDepth = undefined;
      onRecord(toRecord(`line ${at.recordLine}${isSameLine ? `, entry ${key + 1}` : ""}`, value));
    }
    // The parser would else keep all that it has read.
    if (Array.isArray(parent)) {
      parent.pop();
    } else if (parent && key !== undefined) {
      delete parent[key];
    }
  };

  return {
    line: () => at.line,
    isOpen: () => outline.depth() > 0,
    feed(chunk: string): string | undefined {
      try {
        // A line at a time, as the parser counts none.
        for (const piece of chunk.split(/(?<=\n)/)) {
          at.length += piece.length;
          parser.write(piece);
          at.line += Number(piece.endsWith("\n"));
        }
      } catch {
        return outline.depth() > LIMITS.nesting ? `its ${TOO_DEEP}` : "this is not valid JSON";
      }
      // A realm's settings stand beside its users, and can be longer than any of them.
      const limit = recordDepth === undefined ? LIMITS.unbroken : LIMITS.record;
      return at.length > limit ? TOO_LONG : undefined;
    },
  };
}
