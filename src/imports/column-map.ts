import { ADDED_UP, type Column, columnFor, plainName, without } from "./columns.ts";
import { type Fields, isObject } from "./record.ts";

/** What `--map` gave: a column of the file, and the name under which it is read. */
export type ColumnMap = { theirs: string; ours: string }[];

/** As `ours`, it leaves a column out. */
export const IGNORE = "ignore";

const KINDS_OF_PASSWORD: Column[] = ["passwordHash", "password", "plainPassword"];

function isSame(header: string, theirs: string): boolean {
  // Brackets can be all that tells two headers apart.
  return header.includes("(") || theirs.includes("(") || plainName(theirs) === ""
    ? header.trim().toLowerCase() === theirs.toLowerCase()
    : plainName(header) === plainName(theirs);
}

export function mappedName(map: ColumnMap, header: string): string {
  return map.find(({ theirs }) => isSame(header, theirs))?.ours ?? header;
}

/** In JSON, `theirs` may be a path like `profile.mail`. Undefined if there is no such field. */
export function findField(fields: Fields, theirs: string): { value: unknown } | undefined {
  const header = Object.keys(fields).find((one) => isSame(one, theirs));
  if (header !== undefined) {
    return { value: fields[header] };
  }
  const [, parent = "", rest = ""] = /^([^.]+)\.(.+)/.exec(theirs) ?? [];
  const inner = parent ? findField(fields, parent)?.value : undefined;
  return isObject(inner) ? findField(inner, rest) : undefined;
}

/** A mapped column takes the place of every other that says the same, but lifts no block. */
export function applyMap(map: ColumnMap, fields: Fields): Fields {
  if (map.length === 0) {
    return fields;
  }
  const kept = map.filter(({ ours }) => ours !== IGNORE);
  const replaced = kept
    .flatMap(({ ours }) => columnFor(ours) ?? [])
    .filter((column) => !ADDED_UP.includes(column))
    .flatMap((column) => (KINDS_OF_PASSWORD.includes(column) ? KINDS_OF_PASSWORD : column));
  const others = Object.entries(without(fields, ...replaced)).filter(
    ([header]) => !map.some(({ theirs }) => isSame(header, theirs)),
  );
  const mapped = kept.map(({ theirs, ours }) => {
    const value = findField(fields, theirs)?.value;
    // Keycloak has a list for each attribute.
    return [ours, Array.isArray(value) && value.length < 2 ? value[0] : value];
  });
  return Object.fromEntries([...others, ...mapped]);
}
