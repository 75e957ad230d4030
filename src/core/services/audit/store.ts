import type { Knex } from "knex";
import { DAY, HOUR } from "../../../platform/clock.ts";
import type { Queries, Reader, Transaction } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { type Handles, readerFor } from "../../../platform/database/reader.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Table } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { EventKind, NewEvent } from "../../model/audit-event.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { readPage } from "../paging-store.ts";
import { olderThan } from "../retention.ts";

export interface StoredEvent {
  id: number;
  kind: EventKind;
  at: number;
  accountId: number | null;
  actorId: number | null;
  actorClientID: string | null;
  clientID: string | null;
  ipAddress: string | null;
  detail: string | null;
  /** How often the same happened again within the hour, and when last. */
  repeats: number | null;
  repeatedAt: number | null;
}

export interface EventScope {
  /** Of a list, any one. */
  accountId?: number | number[] | undefined;
  actorId?: number | number[] | undefined;
  actorClientID?: string | undefined;
  clientID?: string | undefined;
  kind?: EventKind | undefined;
  /** Both ends count. */
  from?: number | undefined;
  to?: number | undefined;
  /** Only what is older than this event. */
  before?: Pick<StoredEvent, "at" | "id"> | undefined;
}

/** For an event whose address is erased or unknown, as null stands for a command. */
export const NO_ADDRESS = "";

/** The columns that a new event has, as `toEventRow` names them. */
export const EVENT_COLUMNS = [
  "kind",
  "at",
  "account_id",
  "actor_id",
  "actor_client_id",
  "client_id",
  "ip_address",
  "detail",
] as const;

type EventRow = Record<(typeof EVENT_COLUMNS)[number], string | number | undefined>;

const insertRow = prepare(
  "insert-event",
  `insert into audit_events (${EVENT_COLUMNS}) values (${EVENT_COLUMNS.map(() => "?")})`,
);

export async function insertEvent(trx: Transaction, event: NewEvent): Promise<void> {
  const row = toEventRow(event);
  await insertRow(trx, ...EVENT_COLUMNS.map((column) => row[column]));
}

const upsertFolded = prepare(
  "fold-event",
  `insert into audit_events (${EVENT_COLUMNS}, fold_key) values (${EVENT_COLUMNS.map(() => "?")}, ?)
   on conflict (fold_key) where fold_key is not null do update
     set repeats = coalesce(audit_events.repeats, 0) + 1, repeated_at = excluded.at`,
);

/** Within one hour, a repeat is only counted. The address is no part of what makes it one. */
export async function foldEvent(db: Queries, event: NewEvent): Promise<void> {
  const { kind, at, accountId, clientID, detail } = event;
  const key = hashSecret(
    JSON.stringify([Math.floor(at / HOUR), kind, accountId, clientID, detail]),
  );
  const row = toEventRow(event);
  await upsertFolded(db, ...EVENT_COLUMNS.map((column) => row[column]), key);
}

export function toEventRow(event: NewEvent): EventRow {
  return {
    kind: event.kind,
    at: event.at,
    account_id: event.accountId,
    actor_id: event.actorId,
    actor_client_id: event.actorClientID,
    client_id: event.clientID,
    ip_address: event.ipAddress,
    detail: event.detail,
  };
}

const STORED_EVENT = {
  id: "id",
  kind: "kind",
  at: "at",
  accountId: "account_id",
  actorId: "actor_id",
  actorClientID: "actor_client_id",
  clientID: "client_id",
  ipAddress: "ip_address",
  detail: "detail",
  repeats: "repeats",
  repeatedAt: "repeated_at",
};

function narrow(rows: Knex.QueryBuilder, scope: EventScope): Knex.QueryBuilder {
  const { accountId, actorId, actorClientID, clientID, kind, from, to, before } = scope;
  rows.where({
    ...(actorClientID && { actor_client_id: actorClientID }),
    ...(clientID && { client_id: clientID }),
    ...(kind && { kind }),
  });
  if (accountId) {
    rows.whereIn("account_id", [accountId].flat());
  }
  if (actorId) {
    rows.whereIn("actor_id", [actorId].flat());
  }
  if (from !== undefined) {
    rows.where("at", ">=", from);
  }
  if (to !== undefined) {
    rows.where("at", "<=", to);
  }
  return before ? rows.whereRaw("(at, id) < (?, ?)", [before.at, before.id]) : rows;
}

/** For a scope that one index serves whole. */
export function readerForEvents(handles: Handles, scope: EventScope): Promise<Reader> {
  return readerFor(handles, (db) => narrow(db("audit_events"), scope));
}

/** Newest first. */
export function findEvents(db: Reader, scope: EventScope, limit: number): Promise<StoredEvent[]> {
  const rows = narrow(db("audit_events"), scope);
  return rows.orderBy("at", "desc").orderBy("id", "desc").limit(limit).select(STORED_EVENT);
}

/** Those in any of the scopes. It counts them, which `findEvents` spares a long log. */
export function findEventPage(
  db: Reader,
  scopes: EventScope[],
  request: PageRequest<"created">,
): Promise<Page<StoredEvent>> {
  const rows = db("audit_events").select(STORED_EVENT);
  for (const scope of scopes) {
    rows.orWhere((part) => narrow(part, scope));
  }
  return readPage(rows, request, { created: "at" }, ["id"]);
}

/** What happened and when stays, under an ID that no longer stands for a person. */
async function eraseFromEvents(trx: Transaction, { id: accountId }: Account): Promise<void> {
  const about = (): Knex.QueryBuilder => trx("audit_events").where({ account_id: accountId });
  await about().update({ detail: null, fold_key: null });
  await about().whereNull("actor_id").whereNotNull("ip_address").update({ ip_address: NO_ADDRESS });
  await trx("audit_events").where({ actor_id: accountId }).update({ ip_address: NO_ADDRESS });
}

/** Takes an ending off the details that have it. */
export async function eraseFromDetails(
  trx: Transaction,
  kinds: EventKind[],
  ending: string,
): Promise<void> {
  const length = [...ending].length;
  await trx("audit_events")
    .whereIn("kind", kinds)
    .whereRaw("length(detail) > ? and lower(substr(detail, length(detail) - ? + 1)) = lower(?)", [
      length,
      length,
      ending,
    ])
    .update({ detail: trx.raw("substr(detail, 1, length(detail) - ?)", [length]) });
}

/** With their repeats. */
export async function countEvents(
  db: Reader,
  kind: EventKind,
  from: number,
  until: number,
): Promise<number> {
  const [row] = await db("audit_events")
    .where({ kind })
    .whereBetween("at", [from, until - 1])
    .count({ events: "*" })
    .sum({ repeats: "repeats" });
  return Number(row?.events) + Number(row?.repeats ?? 0);
}

export interface DailyCount {
  /** Its first millisecond, in UTC. */
  day: number;
  kind: EventKind;
  events: number;
}

export function findDailyCounts(db: Queries, since: number): Promise<DailyCount[]> {
  return db("daily_counts").where("day", ">=", since);
}

export async function insertDailyCount(db: Queries, count: DailyCount): Promise<void> {
  await db("daily_counts").insert(count).onConflict().ignore();
}

export const auditEventsTable: Table = {
  name: "audit_events",
  primaryKey: ["id"],
  clone: "keep",
  scrub: "empty",
  erase: eraseFromEvents,
  merge: "erase",
  retention: [(rows, now, { auditRetention }) => rows.where("at", "<", now - auditRetention)],
};

export const dailyCountsTable: Table = {
  name: "daily_counts",
  primaryKey: ["day", "kind"],
  clone: "keep",
  erase: "keep",
  retention: [olderThan("day", 30 * DAY)],
};
