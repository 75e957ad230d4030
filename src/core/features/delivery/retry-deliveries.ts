import { asReader } from "../../../platform/database/reader.ts";
import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import type { Mail } from "../../model/mail.ts";
import { refuse } from "../../model/refusals.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { noteMailEnding } from "../../services/mail/mail-log.ts";
import {
  countFailedEntries,
  deleteIdleEntry,
  findEntries,
  hurryEntry,
  type ReviewedEntry,
  retryFailedEntries,
} from "../../services/outbox/review-store.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import {
  type Channel,
  type Delivery,
  type DeliveryFilter,
  OBSTACLES,
  obstacleOf,
  openMessage,
  toDeliveries,
  toScope,
} from "./deliveries.ts";
import { stillDue } from "./due-mail.ts";
import { lockEndpoints, readEndpoints } from "./webhook-endpoints.ts";

const NOUNS: Record<Channel, string> = {
  mail: "a mail",
  webhook: "a webhook",
  logout: "a logout token",
};

/**
 * With a `deliveryID` that message, and else all that have failed and fit the filter. One that is under way
 * is left alone and not counted, so that asking twice sends once.
 */
export async function retryDeliveries(
  core: Core,
  actor: Actor,
  filter: DeliveryFilter,
): Promise<Success<{ count: number }> | Refusal> {
  const retried = await (filter.deliveryID === undefined
    ? retryAll(core, actor, filter)
    : retryOne(core, actor, filter.deliveryID));
  if (retried.ok) {
    core.mailQueued.call();
    core.accessEnded.call();
  }
  return retried;
}

async function retryOne(
  core: Core,
  actor: Actor,
  id: string,
): Promise<Success<{ count: number }> | Refusal> {
  const found = await findToChange(core, actor, id);
  if (!found.ok) {
    return found;
  }
  const { channel, obstacle } = found.delivery;
  if (obstacle) {
    return refuse("not_retryable", { cause: OBSTACLES[obstacle] });
  }
  const mail = channel === "mail" && (await openMessage<Mail>(core, found.entry));
  if (mail && !(await stillDue(core, mail))) {
    return refuse("not_retryable", { cause: "Its link or code no longer works; send a new one" });
  }
  return core.db.transaction(async (trx) => {
    const isHurried = await hurryEntry(trx, id, core.clock.now());
    if (isHurried) {
      await recordEvent(core, trx, "delivery_retried", actor, { detail: NOUNS[channel] });
    }
    return { ok: true as const, count: Number(isHurried) };
  });
}

async function retryAll(
  core: Core,
  actor: Actor,
  filter: DeliveryFilter,
): Promise<Success<{ count: number }> | Refusal> {
  const forbidden = await requireAdmin(core, actor);
  if (forbidden) {
    return forbidden;
  }
  return core.db.transaction(async (trx) => {
    const endpoints = await lockEndpoints(core, trx);
    const [scope, now] = [toScope(filter), core.clock.now()];
    let count = 0;
    for (const { kind } of await countFailedEntries(trx, scope, now)) {
      if (!obstacleOf(kind, endpoints)) {
        count += await retryFailedEntries(trx, { ...scope, kind }, now);
      }
    }
    if (count > 0) {
      const detail = count === 1 ? "a message" : `${count} messages`;
      await recordEvent(core, trx, "delivery_retried", actor, { detail });
    }
    return { ok: true as const, count };
  });
}

/** How many a retry of all would try. None for whoever may not. */
export async function countRetryable(
  core: Core,
  actor: Actor,
  filter: DeliveryFilter,
): Promise<number> {
  if (await requireAdmin(core, actor)) {
    return 0;
  }
  const endpoints = await readEndpoints(core, core.db);
  const queues = await countFailedEntries(core.reader, toScope(filter), core.clock.now());
  return queues.reduce(
    (sum, { kind, count }) => sum + (obstacleOf(kind, endpoints) ? 0 : count),
    0,
  );
}

/** It is then never sent. */
export async function discardDelivery(
  core: Core,
  actor: Actor,
  id: string,
): Promise<Success | Refusal> {
  const found = await findToChange(core, actor, id);
  if (!found.ok) {
    return found;
  }
  const { channel, state } = found.delivery;
  return core.db.transaction(async (trx) => {
    if (!(await deleteIdleEntry(trx, id, core.clock.now()))) {
      return refuse("delivery_under_way");
    }
    // One that was given up keeps that as its fate.
    if (channel === "mail" && state !== "abandoned") {
      await noteMailEnding(core, trx, id, "discarded");
    }
    await recordEvent(core, trx, "delivery_discarded", actor, { detail: NOUNS[channel] });
    return { ok: true as const };
  });
}

async function findToChange(
  core: Core,
  actor: Actor,
  id: string,
): Promise<Success<{ entry: ReviewedEntry; delivery: Delivery }> | Refusal> {
  const forbidden = await requireAdmin(core, actor);
  if (forbidden) {
    return forbidden;
  }
  const { items } = await findEntries(asReader(core.db), { id }, { page: 1, size: 1, sort: [] });
  const [[entry], [delivery]] = [items, await toDeliveries(core, items)];
  return entry && delivery ? { ok: true, entry, delivery } : refuse("not_found");
}
