import { randomUUID } from "node:crypto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { SECOND } from "../../../platform/clock.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import type { WakeUp } from "../../../platform/wake-up.ts";
import type { Core } from "../../core.ts";
import { attempt, type Carrier, claim, type Result } from "./attempt.ts";
import { watchForBusyRun } from "./busy-run.ts";
import { PRIORITY, type Priority } from "./queues.ts";
import { createSchedule, type Turn } from "./schedule.ts";
import { insertOutboxEntry } from "./store.ts";

/** For retries, and for what commands and other nodes have queued. */
const LOOK_AGAIN_AFTER = SECOND;
/** With the ten seconds that requests get, a stop stays within twenty. */
const STOP_GRACE = 8 * SECOND;

/** One queue of the outbox. */
export interface Queue extends Carrier {
  kind: string;
  wakeUp: WakeUp;
}

/** The message exists if, and only if, the change that it tells of is committed. Returns its ID. */
export async function enqueue(
  core: Core,
  trx: Transaction,
  kind: string,
  message: object,
  priority: Priority = PRIORITY.ordinary,
): Promise<string> {
  const id = randomUUID();
  await insertOutboxEntry(trx, kind, {
    id,
    sealedMessage: await core.vault.seal("mail", JSON.stringify(message)),
    priority,
    createdAt: core.clock.now(),
  });
  return id;
}

export interface Outbox {
  /** Messages that are being sent get `grace` milliseconds, and then go back into the queue. */
  stop(grace?: number): Promise<void>;
}

export function startOutbox(core: Core, queue: Queue): Outbox {
  const schedule = createSchedule(core, queue.kind);
  const carrierFor = watchForBusyRun(queue);
  const underWay = new Map<string, { ended: Promise<void>; cutShort: AbortController }>();
  let isStopped = false;

  async function take(turn: Turn): Promise<void> {
    const { entry } = turn;
    const report = (result: Result): void => schedule.end(turn, result);
    if (!(await claim(core, entry))) {
      report({ verdict: "untried" });
      return;
    }
    const cutShort = new AbortController();
    const ended = attempt(core, carrierFor(entry), entry, {
      signal: cutShort.signal,
      report,
    }).finally(() => {
      underWay.delete(entry.id);
      queue.wakeUp.call();
    });
    underWay.set(entry.id, { ended, cutShort });
  }

  /** True if there may be more to send at once. */
  async function sendDue(): Promise<boolean> {
    const turns = await schedule.next(underWay);
    for (const turn of turns) {
      if (!isStopped && schedule.begin(turn)) {
        await take(turn);
      }
    }
    return turns.length > 0;
  }

  async function run(): Promise<void> {
    while (!isStopped) {
      const mayHaveMore = await sendDue().catch((error: unknown) => {
        core.log.warn(`Could not read the outbox: ${causeOf(error)}`);
        return false;
      });
      // SQLite answers without a turn of the event loop, which requests need.
      await (mayHaveMore ? nextTurn() : queue.wakeUp.wait(LOOK_AGAIN_AFTER));
    }
  }

  const running = run();
  return {
    async stop(grace = STOP_GRACE): Promise<void> {
      isStopped = true;
      queue.wakeUp.call();
      await running;
      const sends = [...underWay.values()];
      const timer = setTimeout(() => {
        for (const { cutShort } of sends) {
          cutShort.abort(new Error("Foyer is stopping"));
        }
      }, grace);
      await Promise.all(sends.map(({ ended }) => ended));
      clearTimeout(timer);
    },
  };
}
