import { type Row, toRow } from "../columns.ts";
import { toTime } from "../dates.ts";
import type { Person } from "../person.ts";
import { BadRow, isObject } from "../record.ts";
import { joinNames, quoted, toFlag, toJson, toText } from "../values.ts";
import type { Reading, ReadPerson } from "./format.ts";

const BLOCKED_STATE = /^(?:blocked|banned|disabled|suspended|locked|deactivated)$/i;

export const readSpreadsheet: ReadPerson = (fields, reading) => readColumns(toRow(fields), reading);

/** What the flat formats have in common. */
export function readColumns(row: Row, reading: Reading): Person | undefined {
  const text = (column: Parameters<Row["get"]>[0]): string | undefined =>
    // An export puts an apostrophe before what a spreadsheet would take for a formula.
    toText(row.get(column), column)?.replace(/^'(?=[=+@-])/, "");
  if (row.get("deletedAt") !== undefined || text("state")?.toLowerCase() === "deleted") {
    return undefined;
  }
  const id = row.get("id");
  return {
    id: isObject(id) ? toText(id.$oid, "ID") : text("id"),
    email: text("email"),
    username: text("username"),
    name: text("name") ?? joinNames(text("firstName"), text("lastName")),
    language: text("language"),
    isVerified: isVerified(row, reading),
    isBlocked: isBlocked(row, reading),
    createdAt: toTime(row.get("created"), reading.dateOrder),
    groups: groupsIn(row.get("groups")),
    passwordHash: text("passwordHash"),
    totpSecret: text("totpSecret")?.replace(/[\s=]/g, "").toUpperCase(),
  };
}

function isVerified(row: Row, { dateOrder }: Reading): boolean | undefined {
  if (row.has("verified")) {
    return toFlag(row.get("verified"), "verified") ?? false;
  }
  // Only whether it is a date matters here.
  return row.has("verifiedAt")
    ? toTime(row.get("verifiedAt"), dateOrder ?? "dmy") !== undefined
    : undefined;
}

function isBlocked(row: Row, { now, dateOrder }: Reading): boolean {
  const until = row.get("blockedUntil");
  if (until !== undefined) {
    return until === "infinity" || (toTime(until, dateOrder) ?? 0) > now;
  }
  return (
    toFlag(row.get("blocked"), "blocked") === true ||
    toFlag(row.get("enabled"), "enabled") === false ||
    BLOCKED_STATE.test(toText(row.get("state"), "state") ?? "")
  );
}

function groupsIn(cell: unknown): string[] {
  const isPlain = typeof cell === "string" && !cell.startsWith("[");
  const names = isPlain ? cell.split(/[,;|]/) : toJson(cell ?? [], "groups");
  if (!Array.isArray(names)) {
    throw new BadRow(`its groups are ${quoted(cell)}, which is no list`);
  }
  return names.flatMap((name) => toText(name, "group") ?? []);
}
