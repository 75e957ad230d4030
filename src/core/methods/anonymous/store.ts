import { insertMissing } from "../../../platform/database/bulk-insert.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { SignInMethods } from "../../model/sign-in-method.ts";
import type { NewToken } from "../../model/token.ts";

export type GuestToken = Pick<
  NewToken,
  "id" | "hash" | "accountId" | "clientID" | "issuedAt" | "expiresAt"
>;

const KIND = { purpose: "access", protocol: "entrecode" };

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
  const rows = tokens.map((token) => ({
    ...KIND,
    id: token.id,
    hash: token.hash,
    account_id: token.accountId,
    client_id: token.clientID,
    methods: JSON.stringify(["anonymous"] satisfies SignInMethods),
    issued_at: token.issuedAt,
    expires_at: token.expiresAt,
  }));
  return insertMissing(trx, "tokens", rows);
}
