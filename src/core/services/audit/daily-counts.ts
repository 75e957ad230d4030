import { DAY, MINUTE } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import type { EventKind } from "../../model/audit-event.ts";
import {
  countEvents,
  type DailyCount,
  findDailyCounts,
  insertDailyCount,
  readerForEvents,
} from "./store.ts";

const DAYS_SHOWN = 14;
/** For transactions under way at midnight, and nodes whose clocks are behind. */
const SETTLED_AFTER = 10 * MINUTE;

export interface DayOfSignIns {
  /** Its first millisecond, in UTC. */
  day: number;
  signIns: number;
  failures: number;
}

const KINDS: EventKind[] = ["signed_in", "sign_in_failed"];

export async function countSignIns(core: Core): Promise<DayOfSignIns[]> {
  const kept = await keepDailyCounts(core);
  const count = async (day: number, kind: EventKind): Promise<number> =>
    kept.find((one) => one.day === day && one.kind === kind)?.events ?? countAnew(core, day, kind);

  const days: DayOfSignIns[] = [];
  for (const day of daysUpTo(core.clock.now())) {
    days.push({
      day,
      signIns: await count(day, "signed_in"),
      failures: await count(day, "sign_in_failed"),
    });
  }
  return days;
}

/** A day that is over is counted once, and keeps its counts when its events are swept. */
export async function keepDailyCounts(core: Core): Promise<DailyCount[]> {
  const now = core.clock.now();
  const days = daysUpTo(now).filter((day) => day + DAY + SETTLED_AFTER < now);
  const kept = await findDailyCounts(core.db, Math.min(...days));
  for (const day of days) {
    for (const kind of KINDS) {
      if (!kept.some((one) => one.day === day && one.kind === kind)) {
        const count = { day, kind, events: await countAnew(core, day, kind) };
        await insertDailyCount(core.db, count);
        kept.push(count);
      }
    }
  }
  return kept;
}

/** Oldest first. */
function daysUpTo(now: number): number[] {
  const first = now - (now % DAY) - (DAYS_SHOWN - 1) * DAY;
  return Array.from({ length: DAYS_SHOWN }, (_, index) => first + index * DAY);
}

async function countAnew(core: Core, day: number, kind: EventKind): Promise<number> {
  const reader = await readerForEvents(core, { kind, from: day, to: day + DAY - 1 });
  return countEvents(reader, kind, day, day + DAY);
}
