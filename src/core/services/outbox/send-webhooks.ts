import { type Clock, SECOND, toSeconds } from "../../../platform/clock.ts";
import type { Undelivered } from "../../../platform/undelivered.ts";
import { createWakeUp } from "../../../platform/wake-up.ts";
import type { Core } from "../../core.ts";
import { type Outbox, startOutbox } from "./outbox.ts";
import { post } from "./post.ts";
import { queueOf } from "./queues.ts";

/** The upper end of what Standard Webhooks recommends. */
const TIMEOUT = 30 * SECOND;

/** One sender for each receiver, so that a slow one holds up no other. None ever gives up. */
export function sendWebhooks(core: Core): Outbox[] {
  const { urls = [], secret = "" } = core.settings.webhooks ?? {};
  return urls.map((url) =>
    startOutbox(core, {
      kind: queueOf(url),
      noun: "webhook",
      giveUpAfter: Number.POSITIVE_INFINITY,
      wakeUp: createWakeUp(),
      deliver: (body, id, stopped) => postWebhook(core.clock, url, secret, { id, body, stopped }),
    }),
  );
}

async function postWebhook(
  clock: Clock,
  url: string,
  secret: string,
  { id, body, stopped }: { id: string; body: string; stopped: AbortSignal },
): Promise<Undelivered | undefined> {
  const { Webhook } = await import("standardwebhooks");
  const now = clock.now();
  const headers = {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": String(toSeconds(now)),
    "webhook-signature": new Webhook(secret).sign(id, new Date(now), body),
  };
  const receiver = `the webhook at ${new URL(url).host}`;
  return post(clock, { receiver, url, headers, body, timeLimit: TIMEOUT, stopped });
}
