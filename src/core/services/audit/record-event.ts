import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type Initiator, ownRequestOf } from "../../model/actor.ts";
import { type EventKind, isNotified } from "../../model/audit-event.ts";
import type { Protocol } from "../../model/token.ts";
import type { Refusal } from "../../outcome.ts";
import { notifyOwner } from "../mail/notify-owner.ts";
import { noteForLogouts } from "../outbox/queue-logout.ts";
import { queueWebhooks } from "../outbox/queue-webhook.ts";
import { foldEvent, insertEvent } from "./store.ts";
import { type EventDetails, toEvent } from "./to-event.ts";

/** Call in the transaction of the change. Logs it, and tells those who have to know. */
export async function recordEvent(
  core: Core,
  trx: Transaction,
  kind: EventKind,
  initiator: Initiator,
  details: EventDetails,
): Promise<void> {
  await insertEvent(trx, toEvent(kind, initiator, details, core.clock.now()));
  await queueWebhooks(core, trx, kind, details);
  await noteForLogouts(core, trx, kind, details.account);
  if (details.account && isNotified(kind)) {
    const { account, wording = "changed" } = details;
    const isOwn = ownRequestOf(initiator, account) !== undefined;
    await notifyOwner(core, trx, account, initiator, {
      kind: isOwn ? wording : "changedByAdmin",
      change: kind,
    });
  }
}

/** For what a stranger can cause again and again, and which changes nothing. */
export function recordRepeatable(
  core: Core,
  db: Queries,
  kind: EventKind,
  initiator: Initiator,
  details: EventDetails,
): Promise<void> {
  return foldEvent(db, toEvent(kind, initiator, details, core.clock.now()));
}

/** Logs why an account was not let in, though no secret was wrong. Returns the refusal. */
export async function recordRefusal<Cause extends Refusal>(
  core: Core,
  db: Queries,
  initiator: Initiator & { protocol?: Protocol },
  account: Account | undefined,
  refusal: Cause,
): Promise<Cause> {
  const detail = withProtocol(initiator.protocol, [refusal.reason]);
  await recordRepeatable(core, db, "sign_in_refused", initiator, { account, detail });
  return refusal;
}

/** An event's detail names every protocol but the main one. */
export function withProtocol(protocol: Protocol | undefined, parts: string[]): string {
  return [...(protocol && protocol !== "entrecode" ? [protocol] : []), ...parts].join(", ");
}
