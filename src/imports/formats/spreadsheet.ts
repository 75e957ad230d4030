import { type Row, toRow } from "../columns.ts";
import { toTime } from "../dates.ts";
import type { Person } from "../person.ts";
import { BadRow, isObject } from "../record.ts";
import { joinNames, quoted, toFlag, toJson, toText } from "../values.ts";
import type { Reading, ReadPerson } from "./reading.ts";

const BLOCKED_STATE = /^(?:blocked|banned|disabled|suspended|locked|deactivated|inactive)$/i;
const USABLE_STATE = /^(?:active|enabled|ok|(?:un)?verified|(?:un)?confirmed)$/i;

export const readSpreadsheet: ReadPerson = (fields, reading) => readColumns(toRow(fields), reading);

/** What the flat formats have in common. */
export function readColumns(
  row: Row,
  reading: Reading,
): (Person & { notes: string[] }) | undefined {
  const text = (column: Parameters<Row["get"]>[0]): string | undefined =>
    // An export puts an apostrophe before what a spreadsheet would take for a formula.
    toText(row.get(column), column)?.replace(/^'(?=[=+@-])/, "");
  const isDeleted = row.get("deletedAt") !== undefined || toFlag(row.get("deleted"), "deleted");
  if (isDeleted || text("state")?.toLowerCase() === "deleted") {
    return undefined;
  }
  const id = row.get("id");
  const banEnd = endOfBan(row, reading);
  const isBanned = banEnd !== undefined && banEnd > reading.now;
  return {
    id: isObject(id) ? toText(id.$oid, "ID") : text("id"),
    email: text("email"),
    username: text("username"),
    name: text("name") ?? joinNames(text("firstName"), text("lastName")),
    language: text("language"),
    isVerified: isVerified(row, reading),
    isBlocked: banEnd === undefined ? isBlocked(row) : isBanned,
    createdAt: toTime(row.get("created"), reading.dateOrder),
    groups: groupsIn(row.get("groups")),
    passwordHash: text("passwordHash"),
    totpSecret: text("totpSecret")?.replace(/[\s=]/g, "").toUpperCase(),
    notes:
      isBanned && Number.isFinite(banEnd)
        ? ["its ban has an end, and its block here has none"]
        : [],
  };
}

function isVerified(row: Row, { dateOrder }: Reading): boolean | undefined {
  if (row.has("verified")) {
    return toFlag(row.get("verified"), "verified") ?? false;
  }
  // Supabase sets a later one of these columns for a confirmed phone too.
  return row.has("verifiedAt")
    ? toTime(row.first("verifiedAt"), dateOrder ?? "dmy") !== undefined
    : undefined;
}

function endOfBan(row: Row, { dateOrder }: Reading): number | undefined {
  const until = row.get("blockedUntil");
  return until === "infinity" ? Number.POSITIVE_INFINITY : toTime(until, dateOrder);
}

function isBlocked(row: Row): boolean {
  return (
    toFlag(row.get("blocked"), "blocked") === true ||
    toFlag(row.get("enabled"), "enabled") === false ||
    hasBlockedState(row)
  );
}

function hasBlockedState(row: Row): boolean {
  const state = toText(row.get("state"), "status") ?? "active";
  // In Foyer's own CSV, inactive means unverified.
  if (USABLE_STATE.test(state) || (state === "inactive" && row.hasNamed("importedid"))) {
    return false;
  }
  if (!BLOCKED_STATE.test(state)) {
    throw new BadRow(`its status is ${quoted(state)}; write active, blocked or deleted`);
  }
  return true;
}

function groupsIn(cell: unknown): string[] {
  const isPlain = typeof cell === "string" && !cell.startsWith("[");
  const names = isPlain ? cell.split(/[,;|]/) : toJson(cell ?? [], "groups");
  if (!Array.isArray(names)) {
    throw new BadRow(`its groups are ${quoted(cell)}, which is no list`);
  }
  return names.flatMap((name) => toText(name, "group") ?? []);
}
