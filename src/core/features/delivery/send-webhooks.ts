import { SECOND, toSeconds } from "../../../platform/clock.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import type { Undelivered } from "../../../platform/undelivered.ts";
import { createWakeUp } from "../../../platform/wake-up.ts";
import type { Core } from "../../core.ts";
import type { Carrier } from "../../services/outbox/attempt.ts";
import { findEndpointQueues } from "../../services/outbox/endpoint-store.ts";
import { type Outbox, startOutbox } from "../../services/outbox/outbox.ts";
import { post } from "../../services/outbox/post.ts";
import { queueOfEndpoint, WEBHOOK_QUEUE } from "../../services/outbox/queues.ts";
import { createSenders } from "../../services/outbox/senders.ts";
import {
  DISABLED_CAUSE,
  disableEndpoint,
  type Endpoint,
  environmentEndpoints,
  hostOf,
  lockEndpoints,
  readEndpoints,
  secretsInUse,
} from "./webhook-endpoints.ts";

/** The upper end of what Standard Webhooks recommends. */
const TIMEOUT = 30 * SECOND;
const LOOK_AGAIN_AFTER = SECOND;
const GONE = 410;

/** One sender for each endpoint, so that a slow one holds up no other. None gives up with time. */
export function sendWebhooks(core: Core): Outbox[] {
  const ofEnvironment = environmentEndpoints(core).map((endpoint) =>
    startOutbox(core, {
      ...carrierFor(core, async () => [endpoint]),
      kind: queueOfEndpoint(endpoint.id),
      wakeUp: createWakeUp(),
    }),
  );
  return [...ofEnvironment, sendToStoredEndpoints(core)];
}

/** Each send reads its endpoint anew, so that a change holds at once on every node. */
function sendToStoredEndpoints(core: Core): Outbox {
  const senders = createSenders(core, (kind) =>
    carrierFor(core, () => readEndpoints(core, core.db, kind.slice(WEBHOOK_QUEUE.length))),
  );
  const wakeUp = createWakeUp();
  let isStopped = false;

  async function run(): Promise<void> {
    while (!isStopped) {
      await findEndpointQueues(core.db).then(senders.match, (error) =>
        core.log.warn(`Could not read the webhook endpoints: ${causeOf(error)}`),
      );
      await wakeUp.wait(LOOK_AGAIN_AFTER);
    }
  }

  const running = run();
  return {
    async stop(grace): Promise<void> {
      isStopped = true;
      wakeUp.call();
      await running;
      await senders.stop(grace);
    },
  };
}

function carrierFor(core: Core, read: () => Promise<Endpoint[]>): Carrier {
  return {
    noun: "webhook",
    giveUpAfter: Number.POSITIVE_INFINITY,
    async deliver(body, id, stopped): ReturnType<Carrier["deliver"]> {
      const [endpoint] = await read();
      if (!endpoint) {
        return "obsolete";
      }
      return endpoint.disabledAt === null
        ? postEvent(core, endpoint, { id, body, stopped, timeLimit: TIMEOUT })
        : { verdict: "refused", cause: DISABLED_CAUSE };
    },
  };
}

interface EventPosting {
  id: string;
  body: string;
  stopped: AbortSignal;
  timeLimit: number;
}

/** Signs with every secret in use. A 410 disables the endpoint, unless it is the environment's. */
export async function postEvent(
  core: Core,
  endpoint: Endpoint,
  { id, ...posting }: EventPosting,
): Promise<Undelivered | undefined> {
  const { Webhook } = await import("standardwebhooks");
  const now = core.clock.now();
  const signatures = secretsInUse(endpoint, now).map(({ value }) =>
    new Webhook(value).sign(id, new Date(now), posting.body),
  );
  const headers = {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": String(toSeconds(now)),
    "webhook-signature": signatures.join(" "),
  };
  const receiver = `the webhook at ${hostOf(endpoint)}`;
  const failure = await post(core.clock, { ...posting, receiver, url: endpoint.url, headers });
  if (failure?.status !== GONE || endpoint.lockedBy) {
    return failure;
  }
  return (await noteGone(core, endpoint)) ? { ...failure, verdict: "refused" } : failure;
}

/** False if the answer is from a URL that the endpoint no longer has. */
function noteGone(core: Core, { id, url }: Endpoint): Promise<boolean> {
  return core.db.transaction(async (trx) => {
    const current = (await lockEndpoints(core, trx)).find((one) => one.id === id);
    if (current?.url === url && current.disabledAt === null) {
      await disableEndpoint(core, trx, current);
      core.log.warn(`Disabled the webhook endpoint at ${hostOf(current)}, which answered 410`);
    }
    return current?.url === url;
  });
}
