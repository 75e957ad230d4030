/** One person as a file has them: an object, or a CSV row under its headers. */
export type Fields = Record<string, unknown>;

/** `place` is for a report, like "line 3". */
export type SourceRecord = { place: string } & ({ fields: Fields } | { fault: string });

export interface Records {
  read(): AsyncGenerator<SourceRecord>;
  /** For CSV. */
  headers?: string[];
}

/** In characters. */
export const MAX_RECORD_LENGTH: number = 1024 * 1024;

/** Why one row cannot go in. The others still do. */
export class BadRow extends Error {}

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function toRecord(place: string, value: unknown): SourceRecord {
  return isObject(value)
    ? { place, fields: value }
    : { place, fault: "it is not an object in { }" };
}
