import type { Knex } from "knex";
import { DAY } from "../../../platform/clock.ts";
import type { Queries, Reader } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { type Handles, readerFor } from "../../../platform/database/reader.ts";
import type { Table } from "../../core.ts";
import {
  allQueues,
  LOGOUT_QUEUE,
  MAIL_QUEUE,
  PRIORITY,
  type Priority,
  WEBHOOK_QUEUE,
} from "./queues.ts";

/** How long a message that does not leave is kept. */
export const KEPT_FOR: number = 30 * DAY;

export interface OutboxEntry {
  id: string;
  sealedMessage: string;
  priority: Priority;
  attempts: number;
  /** How many attempts may have arrived without an answer. */
  unconfirmed: number;
  wasRejected: 0 | 1;
  /** An administrator has asked for a try now. */
  isHurried: 0 | 1;
  createdAt: number;
  dueAt: number;
}

export async function insertOutboxEntry(
  db: Queries,
  kind: string,
  entry: Pick<OutboxEntry, "id" | "sealedMessage" | "priority" | "createdAt">,
): Promise<void> {
  await db("outbox").insert({
    id: entry.id,
    kind,
    sealed_message: entry.sealedMessage,
    priority: entry.priority,
    attempts: 0,
    created_at: entry.createdAt,
    due_at: entry.createdAt,
  });
}

/** A range of the index `outbox_lanes`, and the end from which it is read. */
export interface Lane {
  wasRejected: 0 | 1;
  priority: Priority;
  order: "asc" | "desc";
}

/** Up to `limit` of each lane and of the hurried, in no order. A backlog does not slow this. */
export function findDueEntries(
  db: Queries,
  kind: string,
  lanes: Lane[],
  { now, limit }: { now: number; limit: number },
): Promise<OutboxEntry[]> {
  const head = (order: Lane["order"]): Knex.QueryBuilder =>
    db("outbox")
      .where({ kind })
      .where("due_at", "<=", now)
      .orderBy("due_at", order)
      .limit(limit)
      .select("id", "sealed_message as sealedMessage", "priority", "attempts", "unconfirmed")
      .select("was_rejected as wasRejected", "is_hurried as isHurried")
      .select("created_at as createdAt", "due_at as dueAt");
  const heads = [
    // Spelt as in the index `outbox_hurried`.
    head("asc").whereRaw("is_hurried = 1"),
    ...lanes.map(({ wasRejected, priority, order }) =>
      head(order).where({ was_rejected: wasRejected, priority }).whereRaw("is_hurried = 0"),
    ),
  ];
  return db.unionAll(heads.map((one) => db.select("*").from(one.as("lane"))));
}

/** Of the nodes that found an entry due, one gets true. */
export async function claimEntry(
  db: Queries,
  { id, attempts, dueAt }: OutboxEntry,
  until: number,
): Promise<boolean> {
  const changed = await db("outbox")
    .where({ id, attempts, due_at: dueAt })
    .update({
      attempts: attempts + 1,
      due_at: until,
      was_rejected: 0,
      is_claimed: 1,
      is_hurried: 0,
    });
  return changed > 0;
}

/** For the node that claimed `entry`. Does nothing if it was claimed or given up since. */
export async function postponeEntry(
  db: Queries,
  { id, attempts }: OutboxEntry,
  dueAt: number,
  failure?: { cause: string; wasRejected: boolean; unconfirmed: number },
): Promise<void> {
  await db("outbox")
    .where({ id, attempts: attempts + 1 })
    .whereNotNull("due_at")
    .update({
      due_at: dueAt,
      is_claimed: failure && 0,
      last_error: failure?.cause,
      was_rejected: failure && Number(failure.wasRejected),
      unconfirmed: failure?.unconfirmed,
    });
}

/** Makes what was rejected due now. An entry that is being sent does not count as rejected. */
export async function hurryRejectedEntries(db: Queries, kind: string, now: number): Promise<void> {
  const waiting = db("outbox")
    .where({ kind, was_rejected: 1 })
    .whereIn("priority", Object.values(PRIORITY))
    .where("due_at", ">", now);
  if (await waiting.clone().first("id")) {
    await waiting.update({ due_at: now });
  }
}

/** The message stays for a retry, unless its account has been erased. */
export async function abandonEntry(db: Queries, id: string, cause: string): Promise<void> {
  await db("outbox")
    .where({ id })
    .update({
      due_at: null,
      is_claimed: 0,
      last_error: cause,
      sealed_message: db.raw("case when is_forgotten = 0 then sealed_message end"),
    });
}

/** For an erased account. What waits is still sent, as the notice of the deletion has to be. */
export async function forgetEntries(db: Queries, ids: Knex.QueryBuilder): Promise<void> {
  await db("outbox")
    .whereIn("id", ids)
    .update({
      is_forgotten: 1,
      sealed_message: db.raw("case when due_at is not null then sealed_message end"),
    });
}

/** `queueOfEndpoint`, in SQL. */
export const ENDPOINT_KIND: string = `'${WEBHOOK_QUEUE}' || webhook_endpoints.id`;

/** Spelt as in the index `outbox_logouts`. */
const UNSENT_LOGOUT = `due_at is not null and substr(kind, 1, 7) = '${LOGOUT_QUEUE}'`;

// It skips from one queue to the next, so that the size of a backlog does not slow it.
const logoutQueues = prepare<{ kind: string }>(
  "logout-queues",
  `with recursive queues (kind) as (
     select min(kind) from outbox where ${UNSENT_LOGOUT}
     union all
     select (select min(kind) from outbox where ${UNSENT_LOGOUT} and kind > queues.kind)
     from queues where kind is not null
   )
   select kind from queues where kind is not null`,
);

/** Those that have something to send, now or later. */
export async function findLogoutQueues(db: Queries): Promise<string[]> {
  return (await logoutQueues(db)).map(({ kind }) => kind);
}

export async function deleteEntry(db: Queries, id: string): Promise<void> {
  await db("outbox").where({ id }).delete();
}

export interface OutboxState {
  /** Not tried yet, or being sent. */
  waiting: number;
  failing: number;
  abandoned: number;
}

export const ENTRY_STATES: Record<keyof OutboxState, string> = {
  waiting: "due_at is not null and last_error is null",
  failing: "due_at is not null and last_error is not null",
  abandoned: "due_at is null",
};

export function readerForOutbox(handles: Handles): Promise<Reader> {
  return readerFor(handles, (db) => db("outbox"));
}

/** Of all entries, unless `rows` are fewer. */
export async function readOutboxState(
  db: Queries,
  rows: Knex.QueryBuilder = db("outbox"),
): Promise<OutboxState> {
  const count = (state: keyof OutboxState): Knex.Raw =>
    db.raw(`count(*) filter (where ${ENTRY_STATES[state]})`);
  return rows.first({
    waiting: count("waiting"),
    failing: count("failing"),
    abandoned: count("abandoned"),
  });
}

/** The causes of the latest failures, each once. */
export async function findOutboxErrors(db: Reader): Promise<string[]> {
  const failed = db("outbox").whereNotNull("last_error").orderBy("created_at", "desc");
  const causes: string[] = await failed.limit(20).pluck("last_error");
  return [...new Set(causes)].slice(0, 3);
}

export const outboxTable: Table = {
  name: "outbox",
  primaryKey: ["id"],
  clone: "empty",
  erase: "keep",
  retention: [
    (rows, now) => rows.whereNull("due_at").where("created_at", "<", now - KEPT_FOR),
    // Mail that never had its turn, as the server took none.
    (rows, now) => rows.where({ kind: MAIL_QUEUE }).where("created_at", "<", now - KEPT_FOR),
    // Webhooks for a receiver that is gone, and logouts that never had their turn.
    (rows, now, settings) =>
      rows
        .whereNotIn("kind", allQueues(settings))
        .whereRaw(
          `kind not in (select ${ENDPOINT_KIND} from webhook_endpoints where disabled_at is null)`,
        )
        .where("created_at", "<", now - KEPT_FOR),
  ],
  sealed: { purpose: "mail", columns: ["sealed_message"] },
};
