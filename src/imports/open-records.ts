import { OperatorError } from "../platform/operator-error.ts";
import { csvRecords } from "./csv-records.ts";
import { jsonLines, jsonRecords } from "./json-records.ts";
import type { Fields, Records } from "./record.ts";
import type { TextSource } from "./text-source.ts";

/** Enough for a title and a header, or the first line of NDJSON. */
const SAMPLE_LENGTH = 128 * 1024;

/** Tells CSV, NDJSON and JSON apart by their beginning. */
export async function openRecords(source: TextSource): Promise<Records> {
  let sample = "";
  for await (const text of source.read()) {
    sample += text;
    if (sample.length > SAMPLE_LENGTH) {
      break;
    }
  }
  if (sample.trim() === "") {
    throw new OperatorError(`${source.path} is empty`);
  }
  if (/^\s*\[\s*[{\]]/.test(sample)) {
    return { read: () => jsonRecords(source, "array") };
  }
  if (!/^\s*\{/.test(sample)) {
    return csvRecords(source, sample);
  }
  return { read: () => (isNdjson(sample) ? jsonLines(source) : jsonRecords(source, "users")) };
}

/** Or else it is one object with `users`, which may stand on one line too. */
function isNdjson(sample: string): boolean {
  const lines = sample.trimStart().split("\n", 3);
  const [first = ""] = lines;
  const whole = parseObject(first);
  if (whole) {
    return !("users" in whole || "realm" in whole);
  }
  if (/^\{\s*$|"users"\s*:\s*\[|"realm"\s*:/.test(first)) {
    return false;
  }
  // A first line that is damaged must not hide that the others are records.
  return lines.length === 1 || lines.some((line) => /^\{.*\}\s*$/.test(line));
}

function parseObject(line: string): Fields | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
