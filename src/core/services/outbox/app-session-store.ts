import type { Knex } from "knex";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { isPostgres } from "../../../platform/database/dialects.ts";

// An app session is the OpenID grants that share a `sid`: those of one client in one browser, or the
// one of a device. An ended grant keeps its `sid` until it is settled whether the app has to be told.
// So whatever sets `ended_at` leaves that work behind, in the same write.

/** Spelt as in the index `tokens_unsettled`, or SQLite would not use that. */
const UNSETTLED = "sid is not null and (ended_at is not null or is_doubted is not null)";

export interface AppSession {
  sid: string;
  clientID: string;
  /** The account's UUID. */
  sub: string;
}

/** It has ended, or its client may no longer admit the account. */
export interface UnsettledGrant extends AppSession {
  id: string;
  accountId: number;
  endedAt: number | null;
}

export interface OpenGrant {
  id: string;
  accountId: number;
  /** As they are stored. */
  methods: string | null;
}

export interface Browser {
  accountId: number;
  sessionId: string;
}

const APP_SESSION = { sid: "sid", clientID: "client_id", sub: "accounts.uuid" };

/** Expired ones too: an app's own session may well outlast its tokens. */
function openGrants(db: Queries): Knex.QueryBuilder {
  return db("tokens").whereNotNull("sid").whereNull("ended_at");
}

/** Takes no part in a deadlock, as it never waits. */
function lockUnlessBusy(db: Queries, rows: Knex.QueryBuilder): Knex.QueryBuilder {
  return isPostgres(db) ? rows.forNoKeyUpdate().skipLocked() : rows;
}

export function findAppSessions(db: Queries, accountId: number): Promise<AppSession[]> {
  return db("tokens")
    .join("accounts", "accounts.id", "account_id")
    .where({ account_id: accountId })
    .whereNotNull("sid")
    .distinct(APP_SESSION);
}

export function findUnsettledAccounts(db: Queries, limit: number): Promise<number[]> {
  return db("tokens").whereRaw(UNSETTLED).orderBy("account_id").limit(limit).pluck("account_id");
}

/** Locks the accounts, and leaves out those that a request or another node is working on. */
export async function lockUnsettledGrants(
  trx: Transaction,
  accountIds: number[],
  limit: number,
): Promise<UnsettledGrant[]> {
  const locked = await lockUnlessBusy(trx, trx("accounts").whereIn("id", accountIds)).pluck("id");
  return lockUnlessBusy(trx, trx("tokens"))
    .join("accounts", "accounts.id", "account_id")
    .whereRaw(UNSETTLED)
    .whereIn("account_id", locked)
    .limit(limit)
    .select({ ...APP_SESSION, id: "tokens.id", accountId: "account_id", endedAt: "ended_at" });
}

function sameSessions(db: Queries, grants: UnsettledGrant[]): Knex.QueryBuilder {
  return db("tokens")
    .whereIn("account_id", [...new Set(grants.map(({ accountId }) => accountId))])
    .whereIn("sid", [...new Set(grants.map(({ sid }) => sid))]);
}

/** Of these grants' sessions, those in which some grant still works. */
export function findLiveSids(
  db: Queries,
  grants: UnsettledGrant[],
  now: number,
): Promise<string[]> {
  return sameSessions(db, grants)
    .whereRaw("ended_at is null and coalesce(expires_at, ?) > ?", [now + 1, now])
    .distinct()
    .pluck("sid");
}

/** Ends all grants of these grants' sessions, so that none tells of it again or passes its sid on. */
export async function closeSessions(
  trx: Transaction,
  grants: UnsettledGrant[],
  now: number,
): Promise<void> {
  await trx("tokens")
    .whereIn("id", lockUnlessBusy(trx, sameSessions(trx, grants).select("id")))
    .update({ sid: null, ended_at: trx.raw("coalesce(ended_at, ?)", [now]) });
}

/** For ended grants of which no app has to be told. */
export async function clearSids(db: Queries, ids: string[]): Promise<void> {
  await db("tokens").whereIn("id", ids).update({ sid: null });
}

export async function doubtGrantsOf(db: Queries, accountId: number): Promise<void> {
  await openGrants(db).where({ account_id: accountId }).update({ is_doubted: 1 });
}

/** False if it had to leave some out, as another change was working on them. */
export async function doubtGrants(db: Queries, ids: string[]): Promise<boolean> {
  const free = lockUnlessBusy(db, db("tokens").whereIn("id", ids).select("id"));
  return (await db("tokens").whereIn("id", free).update({ is_doubted: 1 })) === ids.length;
}

export async function clearDoubts(db: Queries, ids: string[]): Promise<void> {
  await db("tokens").whereIn("id", ids).update({ is_doubted: null });
}

/** A page of a client's grants. */
export function findOpenGrants(
  db: Queries,
  clientID: string,
  { after, limit }: { after: OpenGrant | undefined; limit: number },
): Promise<OpenGrant[]> {
  const rows = openGrants(db).where({ client_id: clientID });
  if (after) {
    rows.whereRaw("(account_id, id) > (?, ?)", [after.accountId, after.id]);
  }
  return rows
    .orderBy(["account_id", "id"])
    .limit(limit)
    .select({ id: "id", accountId: "account_id", methods: "methods" });
}

function browserGrants(db: Queries, { accountId, sessionId }: Browser): Knex.QueryBuilder {
  return openGrants(db).where({ account_id: accountId, session_id: sessionId });
}

export function findBrowserApps(db: Queries, browser: Browser): Promise<string[]> {
  return browserGrants(db, browser).distinct().pluck("client_id");
}

export async function endBrowserApp(
  db: Queries,
  browser: Browser,
  clientID: string,
  now: number,
): Promise<void> {
  await browserGrants(db, browser).where({ client_id: clientID }).update({ ended_at: now });
}
