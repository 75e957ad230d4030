import type { Knex } from "knex";
import type { Queries, Reader, Transaction } from "../../../platform/database/database.ts";
import type { Table } from "../../core.ts";
import type { Group } from "../../model/group.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { eraseFromDetails } from "../audit/store.ts";
import { readPage } from "../paging-store.ts";
import { hashInviteCode, type StoredCode } from "./code.ts";
import { mergeInvites } from "./merge-store.ts";

export interface StoredInvite extends StoredCode {
  email: string | null;
  permissions: string[];
  /** The groups that its account joins. Some may have been deleted since. */
  groupIds: string[];
  /** The app that its link leads to, if one was named. */
  clientID: string | null;
  createdAt: number;
  /** Null for a command or a backend, and where data format 1 did not tell. */
  makerId: number | null;
  makerClientID: string | null;
  /** Stands for the secret and keys that the backend had. */
  makerCredentials: string | null;
  expiresAt: number | null;
}

type Rights = Pick<StoredInvite, "permissions" | "groupIds">;

type AsRow<Invite> = Omit<Invite, keyof Rights> & Record<keyof Rights, string>;

type InviteRow = AsRow<StoredInvite>;

const SORT_COLUMNS = { created: "created_at", expires: "expires_at", email: "email" };

export type InviteOrder = keyof typeof SORT_COLUMNS;

export async function insertInvite(db: Queries, invite: StoredInvite): Promise<void> {
  await db("invites").insert({
    code_hash: invite.codeHash,
    sealed_code: invite.sealedCode,
    email: invite.email,
    permissions: JSON.stringify(invite.permissions),
    group_ids: JSON.stringify(invite.groupIds),
    client_id: invite.clientID,
    created_at: invite.createdAt,
    created_by: invite.makerId,
    created_by_client: invite.makerClientID,
    created_with: invite.makerCredentials,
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
  db: Reader,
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

/** Whether it was mailed together with others. */
export async function hasSiblings(
  db: Queries,
  { codeHash, email, createdAt }: StoredInvite,
): Promise<boolean> {
  const others = db("invites")
    .where({ email, created_at: createdAt })
    .whereNot({ code_hash: codeHash });
  return (await others.first("code_hash")) !== undefined;
}

/** Undefined if there was no such invite. */
export async function deleteUnusedInvite(
  trx: Transaction,
  codeHash: string,
): Promise<Pick<StoredInvite, "email" | "permissions"> | undefined> {
  const unused = (): Knex.QueryBuilder =>
    trx("invites").where({ code_hash: codeHash, used_at: null });
  const invite = await unused()
    .forUpdate()
    .first("email", "permissions", { groupIds: "group_ids" });
  await unused().delete();
  return invite && toInvite(invite);
}

/** The unused ones that give permissions or groups, and that this account made or may have made. */
export function deletePrivilegedInvites(trx: Transaction, makerId: number): Promise<number> {
  return trx("invites")
    .where({ used_at: null, created_by_client: null })
    .where((giving) => giving.whereNot({ permissions: "[]" }).orWhereNot({ group_ids: "[]" }))
    .where((theirs) => theirs.where({ created_by: makerId }).orWhereNull("created_by"))
    .delete();
}

export interface UsedInvite
  extends Pick<StoredInvite, "email" | keyof Rights | "makerId" | "makerClientID"> {
  userId: number | null;
  usedAt: number;
}

/** Newest first. */
export async function findUsedInvites(db: Reader, limit: number): Promise<UsedInvite[]> {
  const rows: AsRow<UsedInvite>[] = await db("invites")
    .whereNotNull("used_at")
    .orderBy("used_at", "desc")
    .limit(limit)
    .select("email", "permissions", {
      groupIds: "group_ids",
      makerId: "created_by",
      makerClientID: "created_by_client",
      userId: "used_by",
      usedAt: "used_at",
    });
  return rows.map(toInvite);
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
      groupIds: "group_ids",
      clientID: "client_id",
      createdAt: "created_at",
      makerId: "created_by",
      makerClientID: "created_by_client",
      makerCredentials: "created_with",
      expiresAt: "expires_at",
    });
}

function toInvite<Row extends Record<keyof Rights, string>>(
  row: Row,
): Omit<Row, keyof Rights> & Rights {
  return { ...row, permissions: JSON.parse(row.permissions), groupIds: JSON.parse(row.groupIds) };
}

/** How the detail of an event about an invite ends. */
function sentTo(email: string | null): string {
  return email === null ? "" : `, sent to ${email}`;
}

/** For the audit log. */
export function describeInvite(
  { permissions, email }: Pick<StoredInvite, "permissions" | "email">,
  groups: Group[] = [],
): string {
  const into = groups.length > 0 ? `, into ${groups.map(({ name }) => name).join(" and ")}` : "";
  return (permissions.length > 0 ? `, with ${permissions.join(" ")}` : "") + into + sentTo(email);
}

export const invitesTable: Table = {
  name: "invites",
  primaryKey: ["code_hash"],
  clone: "empty",
  async erase(trx, { id, email }): Promise<void> {
    const theirs = (): Knex.QueryBuilder =>
      trx("invites")
        .where({ used_by: id })
        .orWhereRaw("lower(email) = lower(?)", [email ?? ""]);
    for (const address of new Set([email, ...(await theirs().pluck("email"))])) {
      if (address) {
        await eraseFromDetails(trx, ["invites_created", "invite_withdrawn"], sentTo(address));
      }
    }
    await theirs().update({ email: null });
  },
  merge: mergeInvites,
  retention: [(rows, now) => rows.whereNull("used_at").where("expires_at", "<", now)],
  sealed: {
    purpose: "invite",
    columns: ["sealed_code"],
    derive: (vault, code) => ({ code_hash: hashInviteCode({ vault }, code) }),
  },
};
