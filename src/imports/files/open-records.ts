import { OperatorError } from "../../platform/operator-error.ts";
import type { ColumnMap } from "../column-map.ts";
import type { Format } from "../format-names.ts";
import { isObject, type Records } from "../record.ts";
import { findLayout } from "./csv-layout.ts";
import { csvRecords } from "./csv-records.ts";
import { htpasswdRecords, isHtpasswd } from "./htpasswd-records.ts";
import { jsonLines, jsonRecords } from "./json-records.ts";
import { dumpRecords, isSqlDump } from "./sql-dump.ts";
import type { TextSource } from "./text-source.ts";
import { isYaml, yamlRecords } from "./yaml-records.ts";

/** Enough for a title and a header, or the first line of NDJSON. */
const SAMPLE_LENGTH = 128 * 1024;

const OPENS_JSON = /^[ \t]*(?:[[{][ \t]*$|\[?\{[ \t]*")/m;

/** Tells the kinds of file apart by their beginning. */
export async function openRecords(
  source: TextSource,
  map: ColumnMap,
  format: Format | undefined,
): Promise<Records> {
  const sample = await sampleOf(source);
  if (/^\s*(?:\{|\[\s*[[{\]])/.test(sample)) {
    return openJson(source, sample);
  }
  // One of its lines could else pass for a header.
  if (OPENS_JSON.test(sample.split("\n", 200).find(isNoComment) ?? "")) {
    throw new OperatorError(
      `${source.path} seems to be JSON with a comment or code fence around it; remove that`,
    );
  }
  // By the first line that says anything, as a cell further down may hold any text.
  const opening = /^(?![ \t]*(?:#|%|---|$)).*/m.exec(sample)?.[0] ?? "";
  if (format === "htpasswd" || isHtpasswd(sample, { withHashes: true })) {
    return htpasswdRecords(source);
  }
  if (/^ *(?:- )?["']?[\w-]+["']? *:(?: |$)/.test(opening) && isYaml(sample)) {
    return yamlRecords(source);
  }
  if (/^(?:--|\/\*|\\|SET |CREATE |COPY |INSERT |DROP )/i.test(opening) && isSqlDump(sample)) {
    return dumpRecords(source, sample);
  }
  const layout = findLayout(sample, map);
  if (layout) {
    return csvRecords(source, layout, map);
  }
  if (isHtpasswd(sample)) {
    return htpasswdRecords(source);
  }
  throw new OperatorError(
    /^\s*</.test(sample)
      ? `${source.path} is XML or a web page, which Foyer does not read; export the users as CSV or JSON`
      : `${source.path} is not JSON, and has no CSV header with a column like "email" or "username" above its first address; --map THEIRS=email names such a column`,
  );
}

function isNoComment(line: string): boolean {
  return !/^\s*(?:#|\/\/|\/?\*|```|$)/.test(line);
}

async function sampleOf(source: TextSource): Promise<string> {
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
  return sample;
}

function openJson(source: TextSource, sample: string): Records {
  const isHal = /"_embedded"\s*:\s*\{\s*"ec:(?:dm-)?account"/.test(sample);
  const isArray = /^\s*\[/.test(sample);
  if (isArray && !isHal && !/^\s*\[\s*\{\s*"type"\s*:\s*"header"/.test(sample)) {
    return { read: () => jsonRecords(source, "array") };
  }
  if (!isArray && !isHal && isNdjson(sample)) {
    return { read: () => jsonLines(source) };
  }
  const total = /"total"\s*:\s*(\d+)/.exec(isHal ? sample : "")?.[1];
  return {
    read: () => jsonRecords(source, isArray ? "array of objects" : "objects"),
    format: isHal ? "entrecode" : undefined,
    total: total === undefined ? undefined : Number(total),
  };
}

/** Or else it is an object with a list of users, which may stand on one line too. */
function isNdjson(sample: string): boolean {
  const lines = sample.trimStart().split("\n", 3);
  const [first = ""] = lines;
  const whole = parseOrNot(first);
  if (isObject(whole)) {
    const hasData = Array.isArray(whole.data) && Object.keys(whole).length < 3 && !whole.email;
    return !(hasData || ["users", "Users", "realm"].some((key) => key in whole));
  }
  if (/^\{\s*$|"[Uu]sers"\s*:\s*\[|"realm"\s*:|^\{\s*"data"\s*:\s*\[/.test(first)) {
    return false;
  }
  // A first line that is damaged must not hide that the others are records.
  return lines.length === 1 || lines.some((line) => /^\{.*\}\s*$/.test(line));
}

function parseOrNot(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
