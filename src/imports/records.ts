import { OperatorError } from "../platform/operator-error.ts";
import { csvRecords } from "./csv-records.ts";
import { jsonLines, jsonRecords } from "./json-records.ts";
import type { Records } from "./record.ts";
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
  // A first line that is damaged must not hide that the others are records.
  const lines = sample
    .trimStart()
    .split("\n", 3)
    .filter((line) => /^\{.*\}\s*$/.test(line));
  const isNdjson =
    lines.length > 0 &&
    !/"users"\s*:\s*\[/.test(lines[0] ?? "") &&
    !/^\s*\{\s*("users"|\n)/.test(sample);
  return { read: () => (isNdjson ? jsonLines(source) : jsonRecords(source, "users")) };
}
