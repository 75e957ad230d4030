import type { Knex } from "knex";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Table } from "../../core.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { readPage } from "../paging-store.ts";
import { hashInviteCode, type StoredCode } from "./code.ts";

export interface StoredInvite extends StoredCode {
  email: string | null;
  permissions: string[];
  createdAt: number;
  expiresAt: number | null;
}

type InviteRow = Omit<StoredInvite, "permissions"> & { permissions: string };

const SORT_COLUMNS = { created: "created_at", expires: "expires_at", email: "email" };

export type InviteOrder = keyof typeof SORT_COLUMNS;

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
): Promise<StoredInvite | undefined> {
  const row: InviteRow | undefined = await openInvites(db, now, codeHash).forUpdate().first();
  return row && toInvite(row);
}

export async function findOpenInvites(
  db: Queries,
  codeHash: string | undefined,
  request: PageRequest<InviteOrder>,
  now: number,
): Promise<Page<StoredInvite>> {
  const rows = openInvites(db, now, codeHash);
  const tieBreakers = ["created_at", "code_hash"];
  const page: Page<InviteRow> = await readPage(rows, request, SORT_COLUMNS, tieBreakers);
  return { ...page, items: page.items.map(toInvite) };
}

export async function isUsedInvite(db: Queries, codeHash: string): Promise<boolean> {
  const match = db("invites").where({ code_hash: codeHash }).whereNotNull("used_at");
  return (await match.first("code_hash")) !== undefined;
}

/** False if there was no such invite. */
export async function deleteUnusedInvite(db: Queries, codeHash: string): Promise<boolean> {
  return (await db("invites").where({ code_hash: codeHash, used_at: null }).delete()) > 0;
}

export async function markInviteUsed(
  trx: Transaction,
  codeHash: string,
  accountId: number,
  now: number,
): Promise<void> {
  await trx("invites").where({ code_hash: codeHash }).update({ used_at: now, used_by: accountId });
}

/** Lets the invite that an account was made with recover it; null ends that. */
export async function setInviteRecovers(
  trx: Transaction,
  accountId: number,
  since: number | null,
): Promise<void> {
  await trx("invites").where({ used_by: accountId }).update({ recovers_since: since });
}

export async function isRecoveringInvite(
  db: Queries,
  accountId: number,
  codeHash: string,
): Promise<boolean> {
  const match = db("invites").where({ code_hash: codeHash, used_by: accountId });
  return (await match.whereNotNull("recovers_since").first("code_hash")) !== undefined;
}

function openInvites(db: Queries, now: number, codeHash: string | undefined): Knex.QueryBuilder {
  return db("invites")
    .where({ used_at: null, ...(codeHash && { code_hash: codeHash }) })
    .where((unexpired) => unexpired.whereNull("expires_at").orWhere("expires_at", ">", now))
    .select({
      codeHash: "code_hash",
      sealedCode: "sealed_code",
      email: "email",
      permissions: "permissions",
      createdAt: "created_at",
      expiresAt: "expires_at",
    });
}

function toInvite(row: InviteRow): StoredInvite {
  return { ...row, permissions: JSON.parse(row.permissions) };
}

export const invitesTable: Table = {
  name: "invites",
  primaryKey: ["code_hash"],
  async erase(trx, { id, email }): Promise<void> {
    await trx("invites")
      .where({ used_by: id })
      .orWhereRaw("lower(email) = lower(?)", [email ?? ""])
      .update({ email: null });
  },
  retention: [(rows, now) => rows.whereNull("used_at").where("expires_at", "<", now)],
  sealed: {
    purpose: "invite",
    columns: ["sealed_code"],
    derive: (vault, code) => ({ code_hash: hashInviteCode({ vault }, code) }),
  },
};
