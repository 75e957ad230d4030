import { DAY, MINUTE } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import type { EventKind } from "../../model/audit-event.ts";
import { countEvents, findDailyCounts, insertDailyCount, readerForEvents } from "./store.ts";

const DAYS_SHOWN = 14;
/** For transactions under way at midnight, and nodes whose clocks are behind. */
const SETTLED_AFTER = 10 * MINUTE;

export interface DayOfSignIns {
  /** Its first millisecond, in UTC. */
  day: number;
  signIns: number;
  failures: number;
}

/** A day that is over is counted once, and keeps its counts when its events are swept. */
export async function countSignIns(core: Core): Promise<DayOfSignIns[]> {
  const now = core.clock.now();
  const firstDay = now - (now % DAY) - (DAYS_SHOWN - 1) * DAY;
  const kept = await findDailyCounts(core.db, firstDay);

  async function count(day: number, kind: EventKind): Promise<number> {
    const known = kept.find((one) => one.day === day && one.kind === kind);
    const events = known?.events ?? (await countAnew(core, day, kind));
    if (!known && day + DAY + SETTLED_AFTER < now) {
      await insertDailyCount(core.db, { day, kind, events });
    }
    return events;
  }

  const days: DayOfSignIns[] = [];
  for (let day = firstDay; day <= now; day += DAY) {
    days.push({
      day,
      signIns: await count(day, "signed_in"),
      failures: await count(day, "sign_in_failed"),
    });
  }
  return days;
}

async function countAnew(core: Core, day: number, kind: EventKind): Promise<number> {
  const reader = await readerForEvents(core, { kind, from: day, to: day + DAY - 1 });
  return countEvents(reader, kind, day, day + DAY);
}
