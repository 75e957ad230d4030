import type { Database } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Account } from "../../model/account.ts";
import type { NewToken } from "../../model/token.ts";

export interface QuickSignIn {
  /** As it was read before the hash. */
  account: Account;
  source: string;
  /** For the audit log. */
  way: string;
  token: NewToken;
}

// A locked account is skipped, so that it holds up no other. Sources are written in one order,
// so that two nodes cannot deadlock.
const writeIfUnchanged = prepare<{ id: string }>(
  "quick-sign-ins",
  `with unchanged as (
     select given.* from json_to_recordset(?) as given (
       id uuid, hash text, "accountId" bigint, protocol text, "clientID" text, "ipAddress" text,
       "userAgent" text, "issuedAt" bigint, "expiresAt" bigint,
       source text, way text, revision bigint, state text, "passwordHash" text
     ), lateral (
       select from accounts
       where id = "accountId" and revision = given.revision and state = given.state
         and password_hash = "passwordHash"
       for share skip locked
     ) as account
     where ? = (select kid from signing_keys order by created_at desc limit 1)
   ), sources as (
     insert into sign_in_sources (account_id, source, failures, signed_in_at)
     select "accountId", source, 0, max("issuedAt") from unchanged group by 1, 2 order by 1, 2
     on conflict (account_id, source) do update
       set failures = 0, failed_at = null, signed_in_at = excluded.signed_in_at
   ), events as (
     insert into audit_events (kind, at, account_id, client_id, ip_address, detail)
     select 'signed_in', "issuedAt", "accountId", "clientID", "ipAddress", way from unchanged
   )
   insert into tokens (id, hash, account_id, purpose, protocol, client_id, ip_address, user_agent,
     issued_at, expires_at)
   select id, hash, "accountId", 'access', protocol, "clientID", "ipAddress", "userAgent",
     "issuedAt", "expiresAt"
   from unchanged
   returning id`,
);

/** PostgreSQL only. Returns the IDs of the tokens whose account and key are as they were read. */
export async function recordSignInsIfUnchanged(
  db: Database,
  kid: string,
  signIns: QuickSignIn[],
): Promise<string[]> {
  const rows = signIns.map(({ account, source, way, token }) => {
    // State and hash too, for an operator who edits a row by hand.
    const { revision, state, passwordHash } = account;
    return { ...token, source, way, revision, state, passwordHash };
  });
  const written = await writeIfUnchanged(db, JSON.stringify(rows), kid);
  return written.map(({ id }) => id);
}
