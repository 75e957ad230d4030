import type { Database, Transaction } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { SignInRecord } from "../../model/sign-in-attempt.ts";
import { EVENT_COLUMNS, toEventRow } from "../../services/audit/store.ts";
import { upsertOfBrowsers } from "../../services/tokens/known-browser-store.ts";
import { joinedSid, TOKEN_COLUMNS, toTokenRow } from "../../services/tokens/store.ts";

// The twin of `writeRecord` for PostgreSQL. It holds no rule: it only checks that what the rules
// were applied to has not changed. Every change and every failed guess raises the `revision`,
// but for the end of everyone's sessions at once.

// State and hash too, for an operator who edits a row by hand.
const IS_UNCHANGED = `accounts.id = "accountId" and accounts.revision = given.revision
  and accounts.state = given.state and password_hash is not distinct from "passwordHash"
  and (given.kid is null or given.kid = (select kid from signing_keys order by created_at desc limit 1))
  and ("sessionId" is null or (select ended_at is null from tokens where tokens.id = "sessionId"))`;

// A locked account is skipped, so that it holds up no other.
const unchanged = (condition: string, lock: string): string => `
  select given.* from given, lateral (
    select from accounts where ${condition} and ${IS_UNCHANGED} for ${lock} skip locked
  ) as account`;

// Sources are written in one order, so that two nodes cannot deadlock.
const writeIfUnchanged = prepare<{ n: number }>(
  "batched-sign-ins",
  `with given as (
     select * from json_to_recordset(?) as given (
       n int, "accountId" bigint, revision bigint, state text, "passwordHash" text, kid text,
       "isExclusive" boolean, at bigint, event json, "newTokens" json, source text, replaces text,
       "fromSession" uuid, "toSession" uuid, "browserHash" text, "sessionId" uuid
     )
   ), accepted as (
     ${unchanged('not "isExclusive"', "share")}
     union all ${unchanged('"isExclusive"', "no key update")}
   ), revised as (
     update accounts set revision = accounts.revision + 1 from accepted
     where "isExclusive" and id = "accountId"
   ), sources as (
     insert into sign_in_sources (account_id, source, failures, signed_in_at)
     select "accountId", source, 0, max(at) from accepted where source is not null
     group by 1, 2 order by 1, 2
     on conflict (account_id, source) do update
       set failures = 0, failed_at = null, signed_in_at = excluded.signed_in_at
   ), events as (
     insert into audit_events (${EVENT_COLUMNS})
     select ${EVENT_COLUMNS.map((column) => `new.${column}`)}
     from accepted, json_populate_record(null::audit_events, event) as new
     where event is not null order by n
   ), replaced as (
     update tokens set ended_at = at from accepted
     where replaces is not null and account_id = "accountId" and protocol = replaces
       and ended_at is null
   ), left_session as (
     update tokens set ended_at = coalesce(ended_at, at),
       session_id = case when account_id = "accountId" then "toSession" else session_id end
     from accepted where "fromSession" is not null and id = "fromSession"
   ), moved as (
     update tokens set session_id = "toSession" from accepted
     where "fromSession" is not null and account_id = "accountId" and session_id = "fromSession"
       and id <> "fromSession"
   ), browsers as (
     ${upsertOfBrowsers('select "accountId", "browserHash", at, at from accepted where "browserHash" is not null')}
   ), issued as (
     insert into tokens (${TOKEN_COLUMNS}, sid)
     select ${TOKEN_COLUMNS.map((column) => `new.${column}`)}, case when new.sid is not null
       then ${joinedSid("new.client_id", "new.account_id", "new.session_id", "new.sid")} end
     from accepted, json_populate_recordset(null::tokens, "newTokens") as new
   )
   select n from accepted`,
);

const raiseIfUnchanged = prepare<{ id: number }>(
  "lock-unchanged",
  `with given ("accountId", revision, state, "passwordHash", kid, "sessionId") as (values (?, ?, ?, ?, ?, ?))
   update accounts set revision = accounts.revision + 1 from given where ${IS_UNCHANGED} returning id`,
);

/** For SQLite, where `writeRecord` itself follows. */
export async function lockIfUnchanged(
  trx: Transaction,
  { account: { id, revision, state, passwordHash }, kid, sessionId }: SignInRecord,
): Promise<boolean> {
  return (
    (await raiseIfUnchanged(trx, id, revision, state, passwordHash, kid, sessionId)).length > 0
  );
}

/** Tells of each record whether it was written. */
export async function writeRecordsIfUnchanged(
  db: Database,
  records: readonly SignInRecord[],
): Promise<boolean[]> {
  // One statement does not see its own writes, so only one record of an account may be exclusive.
  const rows = records
    .map(toRow)
    .filter(
      (row, _, all) =>
        !row.isExclusive ||
        row === all.find((other) => other.isExclusive && other.accountId === row.accountId),
    );
  const written = new Set((await writeIfUnchanged(db, JSON.stringify(rows))).map(({ n }) => n));
  return records.map((_, n) => written.has(n));
}

/**
 * An exclusive record changes rows that exist, or depends on which grants and browsers the account
 * has. So it locks the account as any change does.
 */
function toRow(
  {
    account,
    at,
    event,
    tokens,
    source,
    replaces,
    sessionChange,
    browserHash,
    sessionId,
    kid,
  }: SignInRecord,
  n: number,
): { accountId: number; isExclusive: boolean; [column: string]: unknown } {
  return {
    n,
    accountId: account.id,
    revision: account.revision,
    state: account.state,
    passwordHash: account.passwordHash,
    kid,
    isExclusive: Boolean(
      replaces || sessionChange || browserHash || tokens[0]?.purpose === "grant",
    ),
    at,
    event: event && toEventRow(event),
    newTokens: tokens.map((token) => ({ ...toTokenRow(token), sid: token.sid })),
    browserHash,
    sessionId,
    source,
    replaces,
    fromSession: sessionChange?.from,
    toSession: sessionChange?.to,
  };
}
