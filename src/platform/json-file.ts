import {
  findNodeAtLocation,
  type JSONPath,
  type ParseError,
  parseTree,
  printParseErrorCode,
  visit,
} from "jsonc-parser";
import { OperatorError } from "./operator-error.ts";
import { readTextFile } from "./text-file.ts";

export interface JsonFile {
  value: unknown;
  /** `file:line:column` of the value at `path`, or of the nearest parent that exists. */
  placeOf(path: JSONPath): string;
}

/** Reads strict JSON, and keeps positions so that a mistake can be reported where it stands. */
export function readJsonFile(file: string): JsonFile {
  const text = readTextFile(file);
  const placeAt = (offset: number): string => {
    const lines = text.slice(0, offset).split("\n");
    return `${file}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
  };

  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { disallowComments: true });
  const [error] = errors;
  if (error || !tree) {
    throw new OperatorError(`${placeAt(error?.offset ?? 0)}: not JSON: ${explain(text, error)}`);
  }

  const repeated = findRepeatedKey(text);
  if (repeated) {
    throw new OperatorError(`${placeAt(repeated.offset)}: "${repeated.key}" is given twice`);
  }

  const placeOf = (path: JSONPath): string => {
    const node = findNodeAtLocation(tree, path);
    return node ? placeAt(node.offset) : placeOf(path.slice(0, -1));
  };
  return { value: JSON.parse(text), placeOf };
}

function explain(text: string, error: ParseError | undefined): string {
  if (!error || text.trim() === "") {
    return "the file is empty";
  }
  const found = text.charAt(error.offset);
  if (/[\]}]/.test(found) && text.slice(0, error.offset).trimEnd().endsWith(",")) {
    return `remove the comma before "${found}"`;
  }
  if (/['‘’“”„]/.test(found)) {
    return 'use straight double quotes (")';
  }
  if (found === "/") {
    return "comments are not allowed";
  }
  // "CommaExpected" becomes "comma expected".
  return printParseErrorCode(error.error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
}

/** JSON.parse would keep the last of two and drop the other in silence. */
function findRepeatedKey(text: string): { key: string; offset: number } | undefined {
  const openObjects: Set<string>[] = [];
  let repeated: { key: string; offset: number } | undefined;
  visit(text, {
    onObjectBegin: () => void openObjects.push(new Set()),
    onObjectEnd: () => void openObjects.pop(),
    onObjectProperty: (key, offset) => {
      if (openObjects.at(-1)?.has(key)) {
        repeated ??= { key, offset };
      }
      openObjects.at(-1)?.add(key);
    },
  });
  return repeated;
}
