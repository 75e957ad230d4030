import type { Knex } from "knex";
import { DAY } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import type { Table } from "../../core.ts";
import { allQueues } from "./queues.ts";

export interface OutboxEntry {
  id: string;
  sealedMessage: string;
  attempts: number;
  createdAt: number;
}

export async function insertOutboxEntry(
  db: Queries,
  kind: string,
  entry: OutboxEntry,
): Promise<void> {
  await db("outbox").insert({
    id: entry.id,
    kind,
    sealed_message: entry.sealedMessage,
    attempts: entry.attempts,
    created_at: entry.createdAt,
    due_at: entry.createdAt,
  });
}

export function findDueEntries(
  db: Queries,
  kind: string,
  now: number,
  limit: number,
): Promise<OutboxEntry[]> {
  return db("outbox")
    .where({ kind })
    .where("due_at", "<=", now)
    .orderBy("due_at")
    .limit(limit)
    .select("id", "sealed_message as sealedMessage", "attempts", "created_at as createdAt");
}

/** Of the nodes that found an entry due, one gets true. */
export async function claimEntry(
  db: Queries,
  { id, attempts }: OutboxEntry,
  until: number,
): Promise<boolean> {
  const changed = await db("outbox")
    .where({ id, attempts })
    .update({ attempts: attempts + 1, due_at: until });
  return changed > 0;
}

export async function postponeEntry(
  db: Queries,
  id: string,
  dueAt: number,
  cause?: string,
): Promise<void> {
  await db("outbox").where({ id }).update({ due_at: dueAt, last_error: cause });
}

/** The cause stays for the operator; the message does not. */
export async function abandonEntry(db: Queries, id: string, cause: string): Promise<void> {
  await db("outbox")
    .where({ id })
    .update({ due_at: null, sealed_message: null, last_error: cause });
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

export async function readOutboxState(db: Queries): Promise<OutboxState> {
  const countWhere = (condition: string): Knex.Raw =>
    db.raw(`count(*) filter (where ${condition})`);
  return db("outbox").first({
    waiting: countWhere("due_at is not null and last_error is null"),
    failing: countWhere("due_at is not null and last_error is not null"),
    abandoned: countWhere("due_at is null"),
  });
}

/** The causes of the latest failures, each once. */
export async function findOutboxErrors(db: Queries): Promise<string[]> {
  const failed = db("outbox").whereNotNull("last_error").orderBy("created_at", "desc");
  const causes: string[] = await failed.limit(20).pluck("last_error");
  return [...new Set(causes)].slice(0, 3);
}

export const outboxTable: Table = {
  name: "outbox",
  primaryKey: ["id"],
  erase: "keep",
  retention: [
    (rows, now) => rows.whereNull("due_at").where("created_at", "<", now - 30 * DAY),
    // Webhooks for a URL that is no longer in the settings.
    (rows, now, settings) =>
      rows.whereNotIn("kind", allQueues(settings)).where("created_at", "<", now - 30 * DAY),
  ],
  sealed: { purpose: "mail", columns: ["sealed_message"] },
};
