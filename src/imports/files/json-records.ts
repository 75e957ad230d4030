import { JSONParser } from "@streamparser/json";
import { OperatorError } from "../../platform/operator-error.ts";
import { isTooDeep, LIMITS, TOO_DEEP, TOO_LONG } from "../limits.ts";
import { type SourceRecord, toRecord } from "../record.ts";
import { createOutline, type JsonShape } from "./json-outline.ts";
import { countLines, type Line, linesOf } from "./lines.ts";
import type { TextSource } from "./text-source.ts";

const NOT_JSON = "this is not valid JSON";

/** The start of each line on which a record may begin. */
const BEFORE_OBJECT = /(?<=\n)(?=[^\n{]*\{)/;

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
  for await (const chunk of source.read()) {
    const fault = reader.feed(chunk.split(BEFORE_OBJECT));
    yield* found.splice(0);
    if (fault) {
      const line = fault === NOT_JSON ? await lineOfFault(source, shape) : reader.line();
      throw new OperatorError(`${source.path}:${line}: ${fault}`);
    }
  }
  if (reader.isOpen()) {
    throw new OperatorError(`${source.path}:${reader.line()}: the JSON is cut short`);
  }
}

/** Once more and a line at a time, which is too slow for a file that has no fault. */
async function lineOfFault(source: TextSource, shape: JsonShape): Promise<number> {
  const reader = createReader(shape, () => undefined);
  for await (const chunk of source.read()) {
    if (reader.feed(chunk.split(/(?<=\n)/))) {
      break;
    }
  }
  return reader.line();
}

interface Reader {
  /** The parser counts no lines, so each piece counts as its first. Returns what is wrong, if anything. */
  feed(pieces: string[]): string | undefined;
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
    feed(pieces: string[]): string | undefined {
      try {
        for (const piece of pieces) {
          at.length += piece.length;
          parser.write(piece);
          at.line += countLines(piece);
        }
      } catch {
        return outline.depth() > LIMITS.nesting ? `its ${TOO_DEEP}` : NOT_JSON;
      }
      // A realm's settings stand beside its users, and can be longer than any of them.
      const limit = recordDepth === undefined ? LIMITS.unbroken : LIMITS.record;
      return at.length > limit ? TOO_LONG : undefined;
    },
  };
}
