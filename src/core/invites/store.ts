import type { Queries, Transaction } from "../../platform/database/database.ts";

export interface StoredInvite {
  codeHash: string;
  sealedCode: string;
  email: string | null;
  permissions: string[];
  createdAt: number;
  expiresAt: number | null;
}

export async function insertInvite(db: Queries, invite: StoredInvite): Promise<void> {
  await db("invites").insert({
    code_hash: invite.codeHash,
    sealed_code: invite.sealedCode,
    email: invite.email,
    permissions: JSON.stringify(invite.permissions),
    created_at: invite.createdAt,
    expires_at: invite.expiresAt,
  });
}

/** In a transaction it stays locked, and a rival that waited for it then finds it used. */
export async function findOpenInvite(
  db: Queries,
  codeHash: string,
  now: number,
): Promise<{ permissions: string[] } | undefined> {
  const row: { permissions: string } | undefined = await db("invites")
    .where({ code_hash: codeHash, used_at: null })
    .where((unexpired) => unexpired.whereNull("expires_at").orWhere("expires_at", ">", now))
    .forUpdate()
    .first("permissions");
  return row && { permissions: JSON.parse(row.permissions) };
}

export async function markInviteUsed(
  trx: Transaction,
  codeHash: string,
  accountId: number,
  now: number,
): Promise<void> {
  await trx("invites").where({ code_hash: codeHash }).update({ used_at: now, used_by: accountId });
}
