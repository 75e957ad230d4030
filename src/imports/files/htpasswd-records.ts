import type { Records, SourceRecord } from "../record.ts";
import { holdsHash } from "../values.ts";
import { type Line, linesOf } from "./lines.ts";
import type { TextSource } from "./text-source.ts";

const ENTRY = /^[^\s:,;|"]+:(?![ \t]|\/\/)/;

const isComment = (line: string): boolean => /^\s*(?:#|$)/.test(line);

/** A line of CSV can begin alike, so `withHashes` tells the two apart beyond doubt. */
export function isHtpasswd(sample: string, { withHashes = false } = {}): boolean {
  const lines = sample.split("\n", 200).filter((line) => !isComment(line));
  const entries = lines.filter((line) => ENTRY.test(line.trim()));
  return entries.length > lines.length / 2 && (!withHashes || entries.some(holdsHash));
}

export function htpasswdRecords(source: TextSource): Records {
  async function* read(): AsyncGenerator<SourceRecord> {
    for await (const lines of linesOf(source)) {
      for (const line of lines.filter(({ text }) => !isComment(text))) {
        yield toEntry(line);
      }
    }
  }
  return { format: "htpasswd", read };
}

function toEntry({ number, text }: Line): SourceRecord {
  const place = `line ${number}`;
  const [username, ...rest] = text.trim().split(":");
  return rest.length > 0
    ? { place, fields: { username, password: rest.join(":") } }
    : { place, fault: "it has no colon between a name and a password" };
}
