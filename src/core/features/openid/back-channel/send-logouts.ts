import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../../../../platform/clock.ts";
import { causeOf } from "../../../../platform/operator-error.ts";
import { createWakeUp, type WakeUp } from "../../../../platform/wake-up.ts";
import type { Core } from "../../../core.ts";
import { type Outbox, startOutbox } from "../../../services/outbox/outbox.ts";
import { LOGOUT_QUEUE } from "../../../services/outbox/queues.ts";
import { findLogoutQueues } from "../../../services/outbox/store.ts";
import { logoutCarrier } from "./logout-token.ts";
import { createReviewer } from "./review-clients.ts";
import { settleGrants } from "./settle-grants.ts";

/** For what commands and other nodes have changed. */
const LOOK_AGAIN_AFTER = SECOND;
/** A pause is as long as the round before it, so that a backlog leaves requests half of the time. */
const SHORTEST_PAUSE = 10;
const LONGEST_PAUSE = 250;

/** Tells apps of their ended sessions until it is stopped. Every node runs it. */
export function sendLogouts(core: Core): Outbox {
  const reviewClients = createReviewer(core);
  const senders = new Map<string, Outbox & { wakeUp: WakeUp }>();
  const stopping = new Set<Promise<void>>();
  let isStopped = false;

  /** A client has a sender of its own, so that it holds up no other, and only while it needs one. */
  async function matchSenders(): Promise<boolean> {
    const kinds = new Set(await findLogoutQueues(core.db));
    for (const [kind, sender] of senders) {
      if (kinds.delete(kind)) {
        sender.wakeUp.call();
      } else {
        senders.delete(kind);
        const stopped: Promise<void> = sender.stop().finally(() => stopping.delete(stopped));
        stopping.add(stopped);
      }
    }
    for (const kind of kinds) {
      const carrier = logoutCarrier(core, kind.slice(LOGOUT_QUEUE.length));
      const wakeUp = createWakeUp();
      senders.set(kind, { ...startOutbox(core, { ...carrier, kind, wakeUp }), wakeUp });
    }
    return false;
  }

  async function run(): Promise<void> {
    while (!isStopped) {
      const start = performance.now();
      let mayHaveMore = false;
      for (const step of [reviewClients, () => settleGrants(core), matchSenders]) {
        try {
          mayHaveMore = (await step()) || mayHaveMore;
        } catch (error) {
          core.log.warn(`Could not look for ended sessions: ${causeOf(error)}`);
        }
      }
      await sleep(Math.min(Math.max(performance.now() - start, SHORTEST_PAUSE), LONGEST_PAUSE));
      if (!mayHaveMore && !isStopped) {
        await core.accessEnded.wait(LOOK_AGAIN_AFTER);
      }
    }
  }

  const running = run();
  return {
    async stop(grace): Promise<void> {
      isStopped = true;
      core.accessEnded.call();
      await running;
      await Promise.all([...stopping, ...[...senders.values()].map((one) => one.stop(grace))]);
    },
  };
}
