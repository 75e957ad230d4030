import type { Core } from "../../core.ts";
import type { Result } from "./attempt.ts";
import { type Backoff, createBackoff } from "./backoff.ts";
import { PRIORITY, type Priority } from "./queues.ts";
import { findDueEntries, hurryRejectedEntries, type Lane, type OutboxEntry } from "./store.ts";

/** Each priority has one more than the one below it, so that slow sends never fill them all. */
const AT_ONCE = 5;
/** From each end of a lane. More than can have failed together, so that an untried one shows. */
const PROBE_CHOICE = 20;

export interface Turn {
  entry: OutboxEntry;
  /** The backoffs that let it through as their probe. */
  probes: Backoff[];
}

type Standing = Omit<Lane, "order"> & Partial<Pick<OutboxEntry, "isHurried">>;

/** Decides which messages of a queue are sent next. */
export interface Schedule {
  next(underWay: ReadonlyMap<string, unknown>): Promise<Turn[]>;
  /** False if the turn has been overtaken by a failure since it was given. */
  begin(turn: Turn): boolean;
  end(turn: Turn, result: Result): void;
}

/**
 * One backoff holds the whole queue while the receiver takes nothing. The others hold only the
 * messages that it has rejected, so that each of the rest still gets its own try. Each priority has
 * its own, so that a reset never waits for the retries of a backlog. None holds a message that an
 * administrator has hurried.
 */
export function createSchedule({ db, clock }: Core, kind: string): Schedule {
  const whole = createBackoff(clock);
  const rejected = Object.fromEntries(
    Object.values(PRIORITY).map((priority) => [priority, createBackoff(clock)]),
  ) as Record<Priority, Backoff>;
  const backoffsOf = ({ wasRejected, priority, isHurried }: Standing): Backoff[] =>
    isHurried ? [] : wasRejected ? [whole, rejected[priority]] : [whole];
  const isIn = (state: string, lane: Standing): boolean =>
    backoffsOf(lane).some((backoff) => backoff.state() === state);
  // A start often follows a mended setting.
  let mayBeMended = true;

  return {
    async next(underWay): Promise<Turn[]> {
      const now = clock.now();
      if (mayBeMended) {
        await hurryRejectedEntries(db, kind, now);
        mayBeMended = false;
      }
      // A probe is picked from both ends, so that bad messages at one do not hide the others.
      const lanes = LANES.filter((lane) => !isIn("paused", lane)).flatMap((lane): Lane[] =>
        isIn("probe", lane)
          ? [
              { ...lane, order: "asc" },
              { ...lane, order: "desc" },
            ]
          : [lane],
      );
      const hasRoom = ({ priority }: Pick<Lane, "priority">, taken = 0): boolean =>
        underWay.size + taken < AT_ONCE + priority;
      const wanted = lanes.filter((lane) => hasRoom(lane));
      const limit = wanted.some((lane) => isIn("probe", lane)) ? PROBE_CHOICE : AT_ONCE;
      // Also without a lane: a command tells that a server is running by its looks into the outbox.
      const due = await findDueEntries(db, kind, wanted, { now, limit });

      const idle = due.filter(({ id }) => !underWay.has(id));
      const probe = idle
        .filter((entry) => isIn("probe", entry))
        .sort(byFewestAttempts)
        .slice(0, 1);
      return [...probe, ...idle.filter((entry) => !isIn("probe", entry))]
        .sort(byUrgency)
        .filter(hasRoom)
        .map((entry) => ({
          entry,
          probes: backoffsOf(entry).filter((backoff) => backoff.state() === "probe"),
        }));
    },

    begin({ entry, probes }): boolean {
      const mayGo = (backoff: Backoff): boolean =>
        backoff.state() === "open" || (backoff.state() === "probe" && probes.includes(backoff));
      if (!backoffsOf(entry).every(mayGo)) {
        return false;
      }
      for (const backoff of probes) {
        backoff.startProbe();
      }
      return true;
    },

    end({ entry, probes }, { verdict, retryAfter }): void {
      for (const backoff of probes) {
        backoff.skipProbe();
      }
      if (verdict === "unavailable" || verdict === "unconfirmed") {
        whole.fail(probes.includes(whole), retryAfter);
      } else if (verdict !== "untried") {
        whole.pass();
      }
      const own = rejected[entry.priority];
      if (verdict === "rejected") {
        own.fail(probes.includes(own));
      } else if (verdict === "sent" && entry.isHurried) {
        for (const backoff of [whole, ...Object.values(rejected)]) {
          backoff.clear();
        }
        mayBeMended = true;
      } else if (verdict === "sent" && entry.wasRejected && own.pass()) {
        mayBeMended = true;
      }
    },
  };
}

/** Of the mails that someone waits for, the newest go first: their readers are still there. */
const LANES: Lane[] = Object.values(PRIORITY).flatMap((priority) => {
  const order = priority === PRIORITY.ordinary ? "asc" : "desc";
  return [
    { priority, order, wasRejected: 0 },
    { priority, order, wasRejected: 1 },
  ];
});

function byUrgency(one: OutboxEntry, other: OutboxEntry): number {
  const direction = one.priority === PRIORITY.ordinary ? 1 : -1;
  return (
    other.isHurried - one.isHurried ||
    other.priority - one.priority ||
    direction * (one.dueAt - other.dueAt)
  );
}

function byFewestAttempts(one: OutboxEntry, other: OutboxEntry): number {
  return one.attempts - other.attempts || other.priority - one.priority || other.dueAt - one.dueAt;
}
