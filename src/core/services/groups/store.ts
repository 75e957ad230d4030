import { randomUUID } from "node:crypto";
import { insertMissing } from "../../../platform/database/bulk-insert.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Account } from "../../model/account.ts";
import { type Group, groupKey } from "../../model/group.ts";

/** Undefined if the name is taken. */
export async function insertGroup(
  db: Queries,
  name: string,
  now: number,
): Promise<Group | undefined> {
  const [group] = await db("account_groups")
    .insert({ id: randomUUID(), name, name_key: groupKey(name), created_at: now })
    .onConflict()
    .ignore()
    .returning(["id", "name"]);
  return group;
}

export function findGroups(db: Queries): Promise<Group[]> {
  return db("account_groups").orderBy("name_key").select("id", "name");
}

/** It cannot be deleted until the transaction ends. */
export function lockGroup(trx: Transaction, id: string): Promise<Group | undefined> {
  return trx("account_groups").where({ id }).forShare().first("id", "name");
}

export async function deleteGroup(trx: Transaction, id: string): Promise<Group | undefined> {
  const group = await trx("account_groups").where({ id }).forUpdate().first("id", "name");
  await trx("account_groups").where({ id }).delete();
  return group;
}

/** Stops counting at `limit`. */
export async function countMembers(db: Queries, groupId: string, limit: number): Promise<number> {
  const members = db("group_members").where({ group_id: groupId }).limit(limit).as("members");
  const [row] = await db.from(members).count({ members: "*" });
  return Number(row?.members);
}

export function findMemberships(
  db: Queries,
  accountIds: number[],
): Promise<(Group & { accountId: number })[]> {
  return db("group_members")
    .join("account_groups", "id", "group_id")
    .whereIn("account_id", accountIds)
    .orderBy("name_key")
    .select("id", "name", "account_id as accountId");
}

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
  const groups: { name: string; permissions: string }[] = await db("group_members")
    .join("account_groups", "id", "group_id")
    .where({ account_id: account.id })
    .orderBy("name_key")
    .select("name", "permissions");
  const carried = groups.flatMap(({ permissions }): string[] => JSON.parse(permissions));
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

/** A group is known by its name, and made if there is none of it. */
export async function insertMemberships(
  trx: Transaction,
  accounts: { id: number; groups: { groupID: string | null; name: string }[] }[],
  now: number,
): Promise<void> {
  const groups = new Map(
    accounts.flatMap(({ groups }) => groups).map((group) => [groupKey(group.name), group]),
  );
  const rows = [...groups].map(([key, { groupID, name }]) => ({
    id: groupID ?? randomUUID(),
    name,
    name_key: key,
    created_at: now,
  }));
  await insertMissing(trx, "account_groups", rows);

  const known: { id: string; name_key: string }[] = await trx("account_groups")
    .whereIn("name_key", [...groups.keys()])
    .forShare();
  const idOf = new Map(known.map(({ id, name_key }) => [name_key, id]));
  const members = accounts.flatMap(({ id, groups }) =>
    groups.map(({ name }) => ({ account_id: id, group_id: idOf.get(groupKey(name)) })),
  );
  await insertMissing(trx, "group_members", members);
}
