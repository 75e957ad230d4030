// What an administrator reads and changes in the outbox.

import type { Knex } from "knex";
import type { Queries, Reader } from "../../../platform/database/database.ts";
import { type Handles, readerFor } from "../../../platform/database/reader.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { readPage } from "../paging-store.ts";
import { ENTRY_STATES, type OutboxState, readOutboxState } from "./store.ts";

export interface ReviewedEntry {
  id: string;
  kind: string;
  /** Null if an earlier release gave it up, or if it was given up and its account is erased. */
  sealedMessage: string | null;
  attempts: number;
  lastError: string | null;
  isClaimed: 0 | 1;
  isHurried: 0 | 1;
  isForgotten: 0 | 1;
  createdAt: number;
  /** Null if it was given up. */
  dueAt: number | null;
}

export interface EntryScope {
  id?: string | undefined;
  kind?: string | undefined;
  /** What the name of its queue begins with. */
  prefix?: string | undefined;
  state?: keyof OutboxState | undefined;
}

function entriesIn(db: Queries, { id, kind, prefix, state }: EntryScope): Knex.QueryBuilder {
  const rows = db("outbox").where({ ...(id && { id }), ...(kind && { kind }) });
  if (prefix) {
    rows.whereRaw("substr(kind, 1, ?) = ?", [prefix.length, prefix]);
  }
  return state ? rows.whereRaw(ENTRY_STATES[state]) : rows;
}

/** Those that no node is sending. A claim that has run out is a dead node's. */
function idle(rows: Knex.QueryBuilder, now: number): Knex.QueryBuilder {
  return rows.whereRaw("(is_claimed = 0 or due_at <= ?)", [now]);
}

export function readerForQueue(handles: Handles, kind: string): Promise<Reader> {
  return readerFor(handles, (db) => entriesIn(db, { kind }));
}

export function countEntries(db: Reader, scope: EntryScope): Promise<OutboxState> {
  return readOutboxState(db, entriesIn(db, scope));
}

export function findEntries(
  db: Reader,
  scope: EntryScope,
  request: PageRequest<"created">,
): Promise<Page<ReviewedEntry>> {
  const rows = entriesIn(db, scope).select("id", "kind", "attempts").select({
    sealedMessage: "sealed_message",
    lastError: "last_error",
    isClaimed: "is_claimed",
    isHurried: "is_hurried",
    isForgotten: "is_forgotten",
    createdAt: "created_at",
    dueAt: "due_at",
  });
  return readPage(rows, request, { created: "created_at" }, ["id"]);
}

/** Makes it due now, past every backoff. False if it is gone, hurried already or being sent. */
export async function hurryEntry(db: Queries, id: string, now: number): Promise<boolean> {
  const entry = idle(db("outbox").where({ id, is_hurried: 0 }), now).whereNotNull("sealed_message");
  return (await entry.update({ due_at: now, is_hurried: 1, is_claimed: 0 })) > 0;
}

function failedIn(db: Queries, scope: EntryScope, now: number): Knex.QueryBuilder {
  return idle(entriesIn(db, scope), now).whereNotNull("last_error").whereNotNull("sealed_message");
}

/** The queues that have such entries, and how many. */
export function countFailedEntries(
  db: Queries,
  scope: EntryScope,
  now: number,
): Promise<{ kind: string; count: number }[]> {
  return failedIn(db, scope, now)
    .groupBy("kind")
    .orderBy("kind")
    .select("kind")
    .count({ count: "*" });
}

/**
 * Makes the failed entries of one queue due now, and returns their number. Only one is hurried, so
 * that a receiver that is still down is not asked for each. If it passes, the others follow.
 */
export async function retryFailedEntries(
  db: Queries,
  scope: EntryScope & { kind: string },
  now: number,
): Promise<number> {
  const first = await failedIn(db, scope, now).orderBy("created_at", "desc").first("id");
  if (!first) {
    return 0;
  }
  return failedIn(db, scope, now).update({
    due_at: now,
    was_rejected: 0,
    is_claimed: 0,
    is_hurried: db.raw("case when id = ? then 1 else is_hurried end", [first.id]),
  });
}

/** Gives up all that wait in a queue. They keep their messages. */
export async function abandonQueue(db: Queries, kind: string, cause: string): Promise<void> {
  await db("outbox")
    .where({ kind })
    .whereNotNull("due_at")
    .update({ due_at: null, is_claimed: 0, is_hurried: 0, last_error: cause });
}

export async function deleteQueue(db: Queries, kind: string): Promise<void> {
  await db("outbox").where({ kind }).delete();
}

/** False if it is gone or being sent. */
export async function deleteIdleEntry(db: Queries, id: string, now: number): Promise<boolean> {
  return (await idle(db("outbox").where({ id }), now).delete()) > 0;
}
