import type { Knex } from "knex";
import type { Queries } from "../../platform/database/database.ts";

export interface OutboxEntry {
  id: string;
  sealedMessage: string;
  attempts: number;
  createdAt: number;
}

export interface LocalMailRow {
  id: number;
  sealedMail: string;
  receivedAt: number;
}

export async function insertOutboxEntry(db: Queries, entry: OutboxEntry): Promise<void> {
  await db("outbox").insert({
    id: entry.id,
    kind: "mail",
    sealed_message: entry.sealedMessage,
    attempts: entry.attempts,
    created_at: entry.createdAt,
    due_at: entry.createdAt,
  });
}

export function findDueEntries(db: Queries, now: number, limit: number): Promise<OutboxEntry[]> {
  return db("outbox")
    .where({ kind: "mail" })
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

/** Counts one use in one statement. A quota whose time is up starts afresh, until `resetsAt`. */
export async function useQuota(
  db: Queries,
  hash: string,
  now: number,
  resetsAt: number,
): Promise<{ used: number; resetsAt: number }> {
  const afreshOr = (fresh: number, running: string): unknown =>
    db.raw(`case when mail_quotas.resets_at <= ? then ? else ${running} end`, [now, fresh]);
  const [quota] = await db("mail_quotas")
    .insert({ hash, used: 1, resets_at: resetsAt })
    .onConflict("hash")
    .merge({
      used: afreshOr(1, "mail_quotas.used + 1"),
      resets_at: afreshOr(resetsAt, "mail_quotas.resets_at"),
    })
    .returning(["used", "resets_at"]);
  return { used: quota.used, resetsAt: quota.resets_at };
}

export async function insertLocalMail(
  db: Queries,
  sealedMail: string,
  now: number,
  keep: number,
): Promise<void> {
  const [{ id }] = await db("local_mailbox")
    .insert({ sealed_mail: sealedMail, received_at: now })
    .returning("id");
  await db("local_mailbox")
    .where("id", "<=", id - keep)
    .delete();
}

export function findLocalMails(db: Queries): Promise<LocalMailRow[]> {
  return db("local_mailbox")
    .orderBy("id", "desc")
    .select("id", "sealed_mail as sealedMail", "received_at as receivedAt");
}
