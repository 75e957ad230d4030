import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Account, isVerified } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import {
  type EventKind,
  isNotified,
  type NewEvent,
  type NotifiedKind,
} from "../../model/audit-event.ts";
import { storedAddress } from "../../model/email-address.ts";
import { registeredIdOf } from "../../model/own-client.ts";
import type { Protocol } from "../../model/token.ts";
import type { Refusal } from "../../outcome.ts";
import { countMail } from "../mail/mail-quota.ts";
import { queueMail } from "../mail/queue-mail.ts";
import { queueWebhooks } from "../outbox/queue-webhook.ts";
import { foldEvent, insertEvent } from "./store.ts";

export interface EventDetails {
  /** As it is afterwards. */
  account?: Account | undefined;
  /** For what concerns a client itself. */
  clientID?: string;
  detail?: string | undefined;
}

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
  if (details.account && isNotified(kind)) {
    await notifyOwner(core, trx, kind, details.account);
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

export function toEvent(
  kind: EventKind,
  initiator: Initiator,
  details: EventDetails,
  at: number,
): NewEvent {
  const { account, clientID, detail } = details;
  const event = { kind, at, accountId: account?.id, clientID, detail };
  if ("isOperator" in initiator) {
    return event;
  }
  const isKnown = "tokenId" in initiator;
  const through = isKnown
    ? initiator.clientID
    : (initiator.client ?? initiator.meta.backend)?.clientID;
  // Whoever was signed in already, or has just signed in, is the account's owner unless named.
  const actor = isKnown && initiator.account.id !== account?.id ? initiator.account : undefined;
  return {
    ...event,
    actorId: actor?.id,
    clientID: clientID ?? registeredIdOf(through),
    ipAddress: initiator.meta.ipAddress,
  };
}

async function notifyOwner(
  core: Core,
  trx: Transaction,
  change: NotifiedKind,
  account: Account,
): Promise<void> {
  const { email: to, language } = account;
  if (to === null) {
    return;
  }
  // An unverified address may be a stranger's. A verified one has no quota for a thief to use up.
  const isOverQuota =
    !isVerified(account) && (await countMail(core, trx, "changed", storedAddress(to)));
  if (!isOverQuota) {
    await queueMail(core, trx, { kind: "changed", change, to, language, client: undefined });
  }
}
