import type { Database } from "../../platform/database/database.ts";
import { prepare } from "../../platform/database/prepared.ts";
import type { Account } from "../accounts/account.ts";
import type { NewToken } from "../tokens/store.ts";

const writeIfUnchanged = prepare<{ id: string }>(
  "quick-sign-in",
  `with account as (
     select id from accounts
     where id = ? and revision = ? and state = ? and password_hash = ?
       and ? = (select kid from signing_keys order by created_at desc limit 1)
     for share
   ), source as (
     insert into sign_in_sources (account_id, source, failures, signed_in_at)
     select id, ?, 0, ? from account
     on conflict (account_id, source) do update
       set failures = 0, failed_at = null, signed_in_at = excluded.signed_in_at
   )
   insert into tokens (account_id, id, hash, purpose, protocol, client_id, ip_address, user_agent,
     issued_at, expires_at)
   select id, ?, ?, ?, ?, ?, ?, ?, ?, ? from account
   returning id`,
);

/** PostgreSQL only. False, with nothing written, if the account or the key is not as it was read. */
export async function recordSignInIfUnchanged(
  db: Database,
  { account, kid }: { account: Account; kid: string },
  source: string,
  token: NewToken,
): Promise<boolean> {
  const { id, hash, purpose, protocol, clientID, ipAddress, userAgent, issuedAt, expiresAt } =
    token;
  // State and hash too, for an operator who edits a row by hand.
  const conditions = [account.id, account.revision, account.state, account.passwordHash, kid];
  const columns = [
    id,
    hash,
    purpose,
    protocol,
    clientID,
    ipAddress,
    userAgent,
    issuedAt,
    expiresAt,
  ];
  const written = await writeIfUnchanged(db, ...conditions, source, issuedAt, ...columns);
  return written.length > 0;
}
