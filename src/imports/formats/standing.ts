import type { Row } from "../columns.ts";
import { isTime, toTime } from "../dates.ts";
import { BadRow } from "../record.ts";
import { orNote, quoted, toFlag, toText, yesOrNo } from "../values.ts";
import type { Reading } from "./source.ts";

// Whether a row's person is deleted, blocked or verified. Any one column that bars them counts.

const BLOCKED_STATE = /^(?:blocked|banned|disabled|suspended|locked|deactivated|inactive)$/i;
const NEVER = /^000[01]-0[01]-0[01]|^\(?(?:none|nil|null|nan|nat|n\/?a|undefined|never|-)\)?$/i;
const USABLE_STATE = /^(?:active|enabled|ok|(?:un)?verified|(?:un)?confirmed)$/i;

/** Many systems keep the time at which something became true, in place of a flag. */
function flagOrTime(cell: unknown, what: string): boolean {
  return isNever(cell) ? false : (yesOrNo(cell) ?? (isTime(cell) || toFlag(cell, what) === true));
}

function stateIn(row: Row): string | undefined {
  return toText(row.get("state"), "status")?.toLowerCase();
}

export function isDeleted(row: Row): boolean {
  return (
    row.all("deletedAt").some((cell) => yesOrNo(cell) !== false && !isNever(cell)) ||
    row.all("deleted").some((cell) => flagOrTime(cell, "deleted")) ||
    stateIn(row) === "deleted"
  );
}

/** As Go, .NET, Python and people write that something was never set. */
function isNever(cell: unknown): boolean {
  return typeof cell === "string" && NEVER.test(cell);
}

export function isVerified(row: Row, notes: string[]): boolean | undefined {
  if (!row.has("verified") && !row.has("verifiedAt")) {
    return stateIn(row)?.startsWith("un") ? false : undefined;
  }
  // Supabase sets a later one of these columns for a confirmed phone too.
  const cell = row.has("verified") ? row.get("verified") : row.first("verifiedAt");
  const read = (): boolean => cell !== undefined && flagOrTime(cell, "verified");
  return orNote(notes, "verification", read) ?? false;
}

export function isBlocked(row: Row, { dateOrder, now }: Reading, notes: string[]): boolean {
  const until = row.get("blockedUntil");
  const isLasting = until === "infinity" || String(until).startsWith("9999-");
  const end = isLasting
    ? Number.POSITIVE_INFINITY
    : toTime(isNever(until) ? undefined : until, dateOrder);
  if (end !== undefined && end > now && !isLasting) {
    notes.push("its ban has an end date, but its block in Foyer does not expire");
  }
  const flags = [...row.all("blocked"), ...row.all("blockedAt")].filter((cell) =>
    flagOrTime(cell, "blocked"),
  );
  // The flag of a ban stays set after it has ended.
  const hasEnded = end !== undefined && end <= now && yesOrNo(row.named("banned")) === true;
  return (
    (end ?? 0) > now ||
    flags.length > Number(hasEnded) ||
    row.all("enabled").some((cell) => toFlag(cell, "enabled") === false) ||
    hasBlockedState(row)
  );
}

function hasBlockedState(row: Row): boolean {
  const state = stateIn(row) ?? "active";
  // In Foyer's own CSV, inactive means unverified.
  if (USABLE_STATE.test(state) || (state === "inactive" && row.hasNamed("importedid"))) {
    return false;
  }
  if (!BLOCKED_STATE.test(state)) {
    const mapping = yesOrNo(state) === undefined ? "ignore" : "enabled or COLUMN=blocked";
    throw new BadRow(
      `its status is ${quoted(row.get("state"))}; write active, blocked or deleted, or give --map COLUMN=${mapping}`,
    );
  }
  return true;
}
