import { MB } from "../platform/read-bytes.ts";

/** Each is above what real exports have, and low enough to refuse an absurd file at once. */
export const LIMITS = {
  /** In characters, as are the next three. */
  record: MB as number,
  yamlFile: (4 * MB) as number,
  /** Without a line break or the end of a JSON object. */
  unbroken: (16 * MB) as number,
  /** Without a letter or digit. A sheet can end in a million rows of commas. */
  filler: (64 * MB) as number,
  emptyLines: 2_000_000,
  /** As many as a spreadsheet has. */
  columns: 16_384,
  namedColumns: 1000,
  nesting: 64,
  /** Line breaks, commas, colons and the like: those of about 15,000 users. */
  yamlMarks: 400_000,
  /** At the start of a file, before its first person. */
  refusedInARow: 10_000,
  /** In one list of one person, like their groups, identities or devices. */
  listItems: 1000,
};

export const TOO_LONG: string = `an entry is over ${LIMITS.record} characters long`;
export const TOO_DEEP: string = `lists and objects are nested over ${LIMITS.nesting} deep`;

/** What prints or compares a deeper value would run out of stack. */
export function isTooDeep(value: unknown, depth: number = 1): boolean {
  if (typeof value !== "object" || value === null) {
    return false;
  }
  return depth > LIMITS.nesting || Object.values(value).some((one) => isTooDeep(one, depth + 1));
}
