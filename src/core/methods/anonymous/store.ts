import { insertMissing } from "../../../platform/database/bulk-insert.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { NewToken } from "../../model/token.ts";
import { toTokenRow } from "../../services/tokens/store.ts";

export type GuestToken = Pick<
  NewToken,
  "id" | "hash" | "accountId" | "clientID" | "issuedAt" | "expiresAt"
>;

const KIND = { purpose: "access", protocol: "entrecode" } as const;

export function findGuestTokens(db: Queries, accountIds: number[]): Promise<GuestToken[]> {
  return db("tokens")
    .whereIn("account_id", accountIds)
    .where({ ...KIND, ended_at: null })
    .select({
      id: "id",
      hash: "hash",
      accountId: "account_id",
      clientID: "client_id",
      issuedAt: "issued_at",
      expiresAt: "expires_at",
    });
}

export function insertGuestTokens(trx: Transaction, tokens: GuestToken[]): Promise<void> {
  const rows = tokens.map((token) => toTokenRow({ ...token, ...KIND, methods: ["anonymous"] }));
  return insertMissing(trx, "tokens", rows);
}

/** Even one that has ended. */
export function findLatestGuestToken(
  db: Queries,
  accountId: number,
): Promise<Pick<GuestToken, "clientID"> | undefined> {
  return db("tokens")
    .where({ ...KIND, account_id: accountId })
    .orderBy("issued_at", "desc")
    .first({ clientID: "client_id" });
}
