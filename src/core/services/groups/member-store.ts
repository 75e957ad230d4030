import { randomUUID } from "node:crypto";
import type { Knex } from "knex";
import { insertMissing } from "../../../platform/database/bulk-insert.ts";
import type { Queries, Reader, Transaction } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { type Handles, readerFor } from "../../../platform/database/reader.ts";
import { columnsOf, selection } from "../../../platform/database/sql.ts";
import type { ReadAheadPart } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type Group, groupKey } from "../../model/group.ts";
import { COLUMNS, type GroupRow, toColumns, toGroup } from "./store.ts";

export function readerForMembers(handles: Handles, groupId: string): Promise<Reader> {
  return readerFor(handles, (db) => db("group_members").where({ group_id: groupId }));
}

export function findMemberIds(db: Queries, groupId: string, limit: number): Promise<number[]> {
  return db("group_members").where({ group_id: groupId }).limit(limit).pluck("account_id");
}

export function findMembersAmong(db: Queries, groupId: string, ids: number[]): Promise<number[]> {
  return db("group_members")
    .where({ group_id: groupId })
    .whereIn("account_id", ids)
    .pluck("account_id");
}

/** Stops counting at `limit`. */
export async function countMembers(db: Reader, groupId: string, limit: number): Promise<number> {
  const members = db("group_members").where({ group_id: groupId }).limit(limit).as("members");
  const [row] = await db.from(members).count({ members: "*" });
  return Number(row?.members);
}

type Membership = Group & { accountId: number };
type MembershipRow = GroupRow & { accountId: number };

const MEMBERSHIP = {
  ...columnsOf("account_groups", COLUMNS),
  accountId: "group_members.account_id",
};
const MEMBERSHIPS = "from group_members join account_groups on account_groups.id = group_id";

const selectMemberships = prepare<MembershipRow>(
  "memberships",
  `select ${selection(MEMBERSHIP)} ${MEMBERSHIPS} where account_id in (?) order by name_key`,
);

export const findMemberships: Lookup<[accountIds: number[]], Membership[]> = lookup(
  async (db, accountIds) => (await selectMemberships(db, accountIds)).map(toGroup),
);

export const GROUPS: ReadAheadPart<MembershipRow[]> = {
  select: (sql) =>
    sql.list(MEMBERSHIP, `${MEMBERSHIPS} where group_members.account_id = accounts.id`, "name_key"),
  prime: (db, read, token) =>
    token && findMemberships.prime(db, [[token.account.id]], () => read().map(toGroup)),
};

export async function findGroupNames(db: Queries, accountId: number): Promise<string[]> {
  return (await findMemberships(db, [accountId])).map(({ name }) => name);
}

/** What an account's groups make of it. */
export interface Roles {
  groups: string[];
  /** Its own, and those of its groups. */
  permissions: string[];
}

export async function findRoles(
  db: Queries,
  account: Pick<Account, "id" | "permissions">,
): Promise<Roles> {
  const groups = await findMemberships(db, [account.id]);
  const carried = groups.flatMap(({ permissions }) => permissions);
  return {
    groups: groups.map(({ name }) => name),
    permissions: [...new Set([...account.permissions, ...carried])],
  };
}

export async function insertMember(
  trx: Transaction,
  groupId: string,
  accountId: number,
): Promise<void> {
  await trx("group_members").insert({ group_id: groupId, account_id: accountId });
}

export async function deleteMember(
  trx: Transaction,
  groupId: string,
  accountId: number,
): Promise<void> {
  await trx("group_members").where({ group_id: groupId, account_id: accountId }).delete();
}

/** A membership that upstream providers gave, and no administrator. */
export interface ProvidedMembership {
  accountId: number;
  groupId: string;
  providers: string[];
}

export async function findProvidedMemberships(
  db: Queries,
  accountIds: number[],
): Promise<ProvidedMembership[]> {
  const rows: { accountId: number; groupId: string; providers: string }[] = await db(
    "group_members",
  )
    .whereIn("account_id", accountIds)
    .whereNotNull("providers")
    .select("account_id as accountId", "group_id as groupId", "providers");
  return rows.map((row) => ({ ...row, providers: JSON.parse(row.providers) }));
}

/** Undefined makes the memberships an administrator's. */
export async function setMemberProviders(
  trx: Transaction,
  accountId: number,
  groupIds: string[],
  providers: string[] | undefined,
): Promise<void> {
  await trx("group_members")
    .where({ account_id: accountId })
    .whereIn("group_id", groupIds)
    .update({ providers: toProvidersColumn(providers) });
}

function toProvidersColumn(providers: string[] | undefined): string | null {
  return providers ? JSON.stringify([...new Set(providers)]) : null;
}

/** As a line of an import has it. A file of another system tells no ID and no permissions. */
export interface ImportedGroup {
  groupID: string | null;
  name: string;
  permissions?: string[] | undefined;
  /** Those that gave the membership. */
  providers?: string[] | undefined;
}

/** By the ID first, as a group may have been renamed since the export. */
export function matchImported<Known extends { id: string | null; name: string }>(
  known: Known[],
): (group: ImportedGroup) => Known | undefined {
  const byId = new Map(known.map((group) => [group.id, group]));
  const byName = new Map(known.map((group) => [groupKey(group.name), group]));
  return ({ groupID, name }) => (groupID && byId.get(groupID)) || byName.get(groupKey(name));
}

function rowsLike(db: Queries, groups: ImportedGroup[]): Knex.QueryBuilder {
  return db("account_groups")
    .whereIn("name_key", [...new Set(groups.map(({ name }) => groupKey(name)))])
    .orWhereIn("id", [...new Set(groups.flatMap(({ groupID }) => groupID ?? []))])
    .select(COLUMNS);
}

export async function findGroupsLike(db: Queries, groups: ImportedGroup[]): Promise<Group[]> {
  const rows: GroupRow[] = groups.length > 0 ? await rowsLike(db, groups) : [];
  return rows.map(toGroup);
}

/** A group that is missing is made as its first line has it. One that is there stays as it is. */
export async function insertMemberships(
  trx: Transaction,
  accounts: { id: number; groups: ImportedGroup[] }[],
  now: number,
): Promise<void> {
  const given = accounts.flatMap(({ groups }) => groups);
  const firsts = new Map(given.toReversed().map((group) => [groupKey(group.name), group]));
  const rows = [...firsts.values()].map(({ groupID, name, permissions = [] }) => ({
    id: groupID ?? randomUUID(),
    ...toColumns({ name, permissions }),
    created_at: now,
  }));
  await insertMissing(trx, "account_groups", rows);

  const match = matchImported<GroupRow>(await rowsLike(trx, given).forShare());
  const members = accounts.flatMap(({ id, groups }) =>
    groups.flatMap((given) => {
      const group = match(given);
      const providers = toProvidersColumn(given.providers);
      return group ? { account_id: id, group_id: group.id, providers } : [];
    }),
  );
  await insertMissing(trx, "group_members", members);
}
