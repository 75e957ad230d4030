import type { Account } from "../../model/account.ts";
import { clientIdOf, type Initiator, isBackend, isOperator, signInOf } from "../../model/actor.ts";
import type { EventKind, NewEvent } from "../../model/audit-event.ts";
import type { Group } from "../../model/group.ts";

export interface EventDetails {
  /** As it is afterwards. */
  account?: Account | undefined;
  /** The account that was merged into it, as it was before. */
  mergedFrom?: Account;
  /** For what concerns a client itself. */
  clientID?: string;
  /** For what concerns a group itself, as it is afterwards. */
  group?: Group & { formerName?: string };
  detail?: string | undefined;
  /** For the mail, where "it has changed" would be untrue or only half of it. */
  wording?: "claimed" | "passwordSet" | undefined;
}

export function toEvent(
  kind: EventKind,
  initiator: Initiator,
  details: EventDetails,
  at: number,
): NewEvent {
  const { account, clientID, detail } = details;
  const event = { kind, at, accountId: account?.id, clientID, detail };
  if (isOperator(initiator)) {
    return event;
  }
  // Whoever was signed in already, or has just signed in, is the account's owner unless named.
  const actorId = signInOf(initiator)?.account.id;
  return {
    ...event,
    actorId: actorId === account?.id ? undefined : actorId,
    actorClientID: isBackend(initiator) ? initiator.client.clientID : undefined,
    clientID: clientID ?? clientIdOf(initiator),
    ipAddress: initiator.meta.ipAddress,
  };
}
