import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import { type AccountNotFound, type Forbidden, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByIdentifier } from "../../services/accounts/find-account.ts";
import { accountsAmong } from "../../services/accounts/list-store.ts";
import { type EventScope, findEvents, type StoredEvent } from "../../services/audit/store.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";

export type { StoredEvent };

export interface AuditEvent extends StoredEvent {
  account: Account | undefined;
  actor: Account | undefined;
}

export interface AuditFilter extends Omit<EventScope, "accountId" | "actorId" | "actorClientID"> {
  /** An address, username or ID: what happened to that account, and what it did to others. */
  account?: string | undefined;
}

/** Newest first. */
export async function readAuditLog(
  core: Core,
  actor: Actor,
  { account: identifier, clientID, ...scope }: AuditFilter,
  size: number,
): Promise<Success<{ events: AuditEvent[]; hasMore: boolean }> | Forbidden | AccountNotFound> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const account = identifier ? await findAccountByIdentifier(core.db, identifier) : undefined;
  if (identifier && !account) {
    return refuse("account_not_found");
  }
  const roles = account ? [{ accountId: account.id }, { actorId: account.id }] : [{}];
  // A client that changes another is not the event's own client.
  const clientRoles = clientID ? [{ clientID }, { actorClientID: clientID }] : [{}];
  const lists = roles.flatMap((role) =>
    clientRoles.map((other) => findEvents(core.db, { ...scope, ...role, ...other }, size + 1)),
  );
  const byId = new Map((await Promise.all(lists)).flat().map((event) => [event.id, event]));
  const found = [...byId.values()].sort((one, other) => other.at - one.at || other.id - one.id);

  const events = await withAccounts(core, found.slice(0, size));
  return { ok: true, events, hasMore: found.length > size };
}

async function withAccounts(core: Core, events: StoredEvent[]): Promise<AuditEvent[]> {
  const ids = events.flatMap(({ accountId, actorId }) => [accountId, actorId]);
  const accounts = await accountsAmong(core.db, ids);
  return events.map((event) => ({
    ...event,
    account: accounts.get(event.accountId),
    actor: accounts.get(event.actorId),
  }));
}
