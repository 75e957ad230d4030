import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../../../../platform/clock.ts";
import { causeOf } from "../../../../platform/operator-error.ts";
import type { Core } from "../../../core.ts";
import type { Outbox } from "../../../services/outbox/outbox.ts";
import { LOGOUT_QUEUE } from "../../../services/outbox/queues.ts";
import { createSenders } from "../../../services/outbox/senders.ts";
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
  const senders = createSenders(core, (kind) =>
    logoutCarrier(core, kind.slice(LOGOUT_QUEUE.length)),
  );
  let isStopped = false;

  async function matchSenders(): Promise<boolean> {
    senders.match(await findLogoutQueues(core.db));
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
      await senders.stop(grace);
    },
  };
}
