import { SECOND, toSeconds } from "../../../platform/clock.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import type { Undelivered } from "../../../platform/smtp.ts";
import { createWakeUp } from "../../../platform/wake-up.ts";
import type { Core } from "../../core.ts";
import { type Outbox, startOutbox } from "./outbox.ts";
import { queueOf } from "./queues.ts";

const TIMEOUT = 10 * SECOND;

/** One sender for each receiver, so that a slow one holds up no other. None ever gives up. */
export function sendWebhooks(core: Core): Outbox[] {
  const { urls = [], secret = "" } = core.settings.webhooks ?? {};
  return urls.map((url) =>
    startOutbox(core, {
      kind: queueOf(url),
      noun: "webhook",
      giveUpAfter: Number.POSITIVE_INFINITY,
      wakeUp: createWakeUp(),
      deliver: (body, id) => post(url, secret, { id, body, now: core.clock.now() }),
    }),
  );
}

async function post(
  url: string,
  secret: string,
  { id, body, now }: { id: string; body: string; now: number },
): Promise<Undelivered | undefined> {
  const { Webhook } = await import("standardwebhooks");
  const headers = {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": String(toSeconds(now)),
    "webhook-signature": new Webhook(secret).sign(id, new Date(now), body),
  };
  const receiver = `the webhook at ${new URL(url).host}`;
  try {
    const signal = AbortSignal.timeout(TIMEOUT);
    const answer = await fetch(url, { method: "POST", headers, body, signal, redirect: "manual" });
    await answer.body?.cancel();
    return answer.ok
      ? undefined
      : { verdict: "deferred", cause: `${receiver} answered ${answer.status}` };
  } catch (error) {
    return {
      verdict: "unavailable",
      cause: `${receiver}: ${causeOf((error as Error).cause ?? error)}`,
    };
  }
}
