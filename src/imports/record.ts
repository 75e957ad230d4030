import type { Format } from "./format-names.ts";

/** One person as a file has them: an object, or a CSV row under its headers. */
export type Fields = Record<string, unknown>;

/** `place` is for a report, like "line 3". */
export type SourceRecord = { place: string } & ({ fields: Fields } | { fault: string });

export interface Records {
  read(): AsyncGenerator<SourceRecord>;
  /** Where every record has the same keys. */
  headers?: string[];
  /** Set where a spreadsheet may have saved the file. */
  isCsv?: boolean;
  /** Where the kind of file tells, and its records may not. */
  format?: Format | undefined;
  /** The rows of other tables, each with its `table`. */
  readRelated?(): AsyncGenerator<SourceRecord>;
  /** How many the whole list has, where the file says so. */
  total?: number | undefined;
}

/** Why one row cannot go in. The others still do. */
export class BadRow extends Error {}

/** A value that cannot be read. Its reader decides whether the person can do without it. */
export class BadValue extends BadRow {}

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function toRecord(place: string, value: unknown): SourceRecord {
  return isObject(value)
    ? { place, fields: value }
    : { place, fault: "it is not an object in { }" };
}
