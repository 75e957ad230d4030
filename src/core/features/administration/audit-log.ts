import { inTurns, slicesOf } from "../../../platform/in-turns.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import type { Forbidden } from "../../model/refusals.ts";
import { UUID } from "../../model/username.ts";
import type { Success } from "../../outcome.ts";
import { accountsAmong } from "../../services/accounts/list-store.ts";
import { matchAccounts } from "../../services/accounts/match-accounts.ts";
import { findAccountByUuid } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { findAccountIdsContaining } from "../../services/audit/search-store.ts";
import {
  type EventScope,
  findEventPage,
  findEvents,
  type StoredEvent,
} from "../../services/audit/store.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";

export type { StoredEvent };

const MAX_ACCOUNTS = 5000;
const EXPORTED_AT_ONCE = 500;
/** The caller makes a sentence of each before other requests get their turn. */
const WORDED_AT_ONCE = 50;

export interface AuditEvent extends StoredEvent {
  account: Account | undefined;
  actor: Account | undefined;
}

export interface AuditFilter extends Omit<EventScope, "accountId" | "actorId" | "actorClientID"> {
  /** An ID, or part of an address, name or username: what happened to them, and what they did. */
  account?: string | undefined;
}

/** An event fits the filter if it is in any of the scopes. */
interface Search {
  scopes: EventScope[];
  /** How many accounts the filter names, if it has that part. */
  accounts: number | undefined;
  /** Whether it names so many that some are left out. */
  isPartial: boolean;
}

type Found = Omit<Search, "scopes">;

/** Newest first. */
export async function readAuditLog(
  core: Core,
  actor: Actor,
  filter: AuditFilter,
  size: number,
): Promise<Success<Found & { events: AuditEvent[]; hasMore: boolean }> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const { scopes, ...found } = await toSearch(core, filter);
  const newest = await findNewest(core, scopes, size + 1);
  const events = await withAccounts(core, newest.slice(0, size));
  return { ok: true, ...found, events, hasMore: newest.length > size };
}

/** By default newest first. */
export async function listAuditEvents(
  core: Core,
  actor: Actor,
  filter: AuditFilter,
  request: PageRequest<"created">,
): Promise<Success<Page<AuditEvent>> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const { scopes } = await toSearch(core, filter);
  const sort = [request.sort[0] ?? { field: "created" as const, isDescending: true }];
  const { items, total } = await findEventPage(core.reader, scopes, { ...request, sort });
  return { ok: true, total, items: await withAccounts(core, items) };
}

/** All that fit, newest first, read as they are taken. The export is itself an event, after them. */
export async function exportAuditLog(
  core: Core,
  actor: Actor,
  filter: AuditFilter,
): Promise<Success<{ batches: AsyncIterable<AuditEvent[]> }> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const { scopes } = await toSearch(core, filter);
  let batch = await findNewest(core, scopes, EXPORTED_AT_ONCE);
  await core.db.transaction((trx) => recordEvent(core, trx, "audit_exported", actor, {}));

  async function* batches(): AsyncGenerator<AuditEvent[]> {
    while (batch.length > 0) {
      yield* inTurns(slicesOf(await withAccounts(core, batch), WORDED_AT_ONCE));
      const older = scopes.map((scope) => ({ ...scope, before: batch.at(-1) }));
      batch = await findNewest(core, older, EXPORTED_AT_ONCE);
    }
  }
  return { ok: true, batches: batches() };
}

async function toSearch(core: Core, filter: AuditFilter): Promise<Search> {
  const { account, clientID, ...scope } = filter;
  const text = account?.trim();
  const named = text ? await findNamed(core, text) : undefined;
  const roles = named ? [{ accountId: named.ids }, { actorId: named.ids }] : [{}];
  // A client that changes another is not the event's own client.
  const clientRoles = clientID ? [{ clientID }, { actorClientID: clientID }] : [{}];
  return {
    scopes: roles.flatMap((role) => clientRoles.map((other) => ({ ...scope, ...role, ...other }))),
    accounts: named?.ids.length,
    isPartial: named?.isPartial ?? false,
  };
}

/** As the list of accounts finds them, by its index. Only if that finds none, inside words too. */
async function findNamed(core: Core, text: string): Promise<{ ids: number[]; isPartial: boolean }> {
  // An ID names one account, whatever another may call itself.
  const id = text.toLowerCase();
  const own = UUID.test(id) ? await findAccountByUuid(core.db, id) : undefined;
  if (own) {
    return { ids: [own.id], isPartial: false };
  }
  const { accountIds, isPartial } = await matchAccounts(core.reader, text);
  if (accountIds.length > 0) {
    return { ids: [...new Set(accountIds)], isPartial };
  }
  const ids = await findAccountIdsContaining(core.reader, text, MAX_ACCOUNTS);
  return { ids, isPartial: ids.length === MAX_ACCOUNTS };
}

/** Each scope is read by itself, so that each can use its own index. */
async function findNewest(core: Core, scopes: EventScope[], limit: number): Promise<StoredEvent[]> {
  const lists = await Promise.all(scopes.map((scope) => findEvents(core.reader, scope, limit)));
  const byId = new Map(lists.flat().map((event) => [event.id, event]));
  return [...byId.values()]
    .sort((one, other) => other.at - one.at || other.id - one.id)
    .slice(0, limit);
}

async function withAccounts(core: Core, events: StoredEvent[]): Promise<AuditEvent[]> {
  const ids = events.flatMap(({ accountId, actorId }) => [accountId, actorId]);
  const accounts = await accountsAmong(core.reader, ids);
  return events.map((event) => ({
    ...event,
    account: accounts.get(event.accountId),
    actor: accounts.get(event.actorId),
  }));
}
