import type { Queries } from "../../platform/database/database.ts";
import type { Account } from "../accounts/account.ts";
import { type AccountRow, toAccount } from "../accounts/store.ts";

/** A token serves its purpose and no other. */
export type TokenPurpose = "access";

export type Protocol = "entrecode";

export interface NewToken {
  id: string;
  hash: string;
  accountId: number;
  purpose: TokenPurpose;
  protocol: Protocol;
  clientID: string | null;
  ipAddress: string;
  userAgent: string;
  issuedAt: number;
  expiresAt: number | null;
}

export interface FoundToken {
  id: string;
  clientID: string | null;
  expiresAt: number | null;
  /** Kept apart from the expiry, so that a logout holds on a node whose clock is behind. */
  endedAt: number | null;
  account: Account;
}

interface JoinedRow extends AccountRow {
  token_id: string;
  client_id: string | null;
  expires_at: number | null;
  ended_at: number | null;
}

export async function insertToken(db: Queries, token: NewToken): Promise<void> {
  await db("tokens").insert({
    id: token.id,
    hash: token.hash,
    account_id: token.accountId,
    purpose: token.purpose,
    protocol: token.protocol,
    client_id: token.clientID,
    ip_address: token.ipAddress,
    user_agent: token.userAgent,
    issued_at: token.issuedAt,
    expires_at: token.expiresAt,
  });
}

export async function findToken(
  db: Queries,
  purpose: TokenPurpose,
  hash: string,
): Promise<FoundToken | undefined> {
  const row: JoinedRow | undefined = await db("tokens")
    .join("accounts", "accounts.id", "tokens.account_id")
    .where({ hash, purpose })
    .first("accounts.*", "tokens.id as token_id", "client_id", "expires_at", "ended_at");
  return (
    row && {
      id: row.token_id,
      clientID: row.client_id,
      expiresAt: row.expires_at,
      endedAt: row.ended_at,
      account: toAccount(row),
    }
  );
}

/** False if it had ended already. */
export async function endToken(db: Queries, id: string, now: number): Promise<boolean> {
  const changed = await db("tokens").where({ id, ended_at: null }).update({ ended_at: now });
  return changed > 0;
}
