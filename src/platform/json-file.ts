import {
  findNodeAtLocation,
  type JSONPath,
  type ParseErrorCode,
  parseTree,
  printParseErrorCode,
  visit,
} from "jsonc-parser";
import { OperatorError, overLimit } from "./operator-error.ts";
import { readTextFile } from "./text-file.ts";

/** Small files can be absurd too: parsers recurse, and a schema keeps an error for each value. */
const MAX_DEPTH = 32;
const MAX_ENTRIES = 10_000;
const MAX_VALUES = 100_000;
const MAX_TEXT_LENGTH = 20_000;

export interface JsonFile {
  value: unknown;
  /** `file:line:column` of the value at `path`, or of the nearest parent that exists. */
  placeOf(path: JSONPath): string;
}

/** Reads strict JSON, and keeps positions so that a mistake can be reported where it stands. */
export function readJsonFile(file: string, maxBytes?: number): JsonFile {
  const text = readTextFile(file, maxBytes);
  const placeAt = (offset: number): string => {
    const lines = text.slice(0, offset).split("\n");
    return `${file}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
  };
  const longRun = findLongRun(text);
  if (longRun !== undefined) {
    throw overLimit(
      placeAt(longRun),
      MAX_TEXT_LENGTH,
      "characters in one string or run of whitespace",
    );
  }
  check(text, placeAt);

  const placeOf = (path: JSONPath): string => {
    const tree = parseTree(text);
    const nodes = path.map(
      (_, index) => tree && findNodeAtLocation(tree, path.slice(0, index + 1)),
    );
    return placeAt((nodes.findLast(Boolean) ?? tree)?.offset ?? 0);
  };
  return { value: JSON.parse(text), placeOf };
}

/** The parser builds texts and blanks piece by piece, at over 50 bytes for each, before it tells of them. */
function findLongRun(text: string): number | undefined {
  let start = 0;
  let isInText = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (at - start > MAX_TEXT_LENGTH + 1) {
      return start;
    }
    if (isInText && character === "\\") {
      at++;
    } else if (character === '"' || character === "\n") {
      isInText = !isInText && character === '"';
      start = at;
    } else if (!isInText && character !== " " && character !== "\t") {
      start = at;
    }
  }
  return undefined;
}

/** Stops at the first mistake or limit, and builds nothing on the way. */
function check(text: string, placeAt: (offset: number) => string): void {
  const open: { entries: number; keys?: Set<string> }[] = [];
  let values = 0;

  function fail(offset: number, cause: string): never {
    throw new OperatorError(`${placeAt(offset)}: ${cause}`);
  }
  function limit(offset: number, count: number, max: number, what: string): void {
    if (count > max) {
      throw overLimit(placeAt(offset), max, what);
    }
  }
  function onValue(offset: number): void {
    const parent = open.at(-1) ?? { entries: 0 };
    limit(offset, ++parent.entries, MAX_ENTRIES, "entries in one list or object");
    limit(offset, ++values, MAX_VALUES, "values in one file");
  }
  function onBegin(offset: number): void {
    onValue(offset);
    limit(offset, open.push({ entries: 0 }), MAX_DEPTH, "levels of nesting");
  }

  visit(
    text,
    {
      onError: (code, offset) => fail(offset, `not JSON: ${explain(text, code, offset)}`),
      onObjectBegin: onBegin,
      onArrayBegin: onBegin,
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onLiteralValue: (_value, offset) => onValue(offset),
      // JSON.parse would keep the last of two and drop the other in silence.
      onObjectProperty(key, offset): void {
        const object = open.at(-1) ?? { entries: 0 };
        if (object.keys?.has(key)) {
          fail(offset, `"${key}" is given twice`);
        }
        object.keys = (object.keys ?? new Set<string>()).add(key);
      },
    },
    { disallowComments: true },
  );
}

function explain(text: string, code: ParseErrorCode, offset: number): string {
  if (text.trim() === "") {
    return "the file is empty";
  }
  const found = text.charAt(offset);
  if (/[\]}]/.test(found) && text.slice(0, offset).trimEnd().endsWith(",")) {
    return `remove the comma before "${found}"`;
  }
  if (/['‘’“”„]/.test(found)) {
    return 'use straight double quotes (")';
  }
  if (found === "/") {
    return "comments are not allowed";
  }
  // "CommaExpected" becomes "comma expected".
  return printParseErrorCode(code)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
}
