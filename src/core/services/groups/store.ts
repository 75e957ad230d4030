import { randomUUID } from "node:crypto";
import type { Knex } from "knex";
import type { Queries, Reader, Transaction } from "../../../platform/database/database.ts";
import { holdLock } from "../../../platform/database/dialects.ts";
import { type Group, groupKey } from "../../model/group.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { readPage } from "../paging-store.ts";

export type GroupRow = Omit<Group, "permissions"> & { permissions: string };

export const COLUMNS = ["id", "name", "permissions"];
const SORT_COLUMNS = { groupID: "id", name: "name_key" };

export type GroupOrder = keyof typeof SORT_COLUMNS;

export interface GroupFilter {
  id?: string | undefined;
  name?: string | undefined;
}

export function toGroup<Row extends GroupRow>(row: Row): Omit<Row, "permissions"> & Group {
  return { ...row, permissions: JSON.parse(row.permissions) };
}

async function firstGroup(rows: Knex.QueryBuilder): Promise<Group | undefined> {
  const row: GroupRow | undefined = await rows.first(COLUMNS);
  return row && toGroup(row);
}

export function toColumns({ name, permissions }: Omit<Group, "id">): object {
  return { name, name_key: groupKey(name), permissions: JSON.stringify(permissions) };
}

/** Undefined if the name is taken. */
export async function insertGroup(
  trx: Transaction,
  group: Omit<Group, "id">,
  now: number,
): Promise<Group | undefined> {
  await holdLock(trx, `group name ${groupKey(group.name)}`);
  const [row] = await trx("account_groups")
    .insert({ id: randomUUID(), ...toColumns(group), created_at: now })
    .onConflict()
    .ignore()
    .returning(COLUMNS);
  return row && toGroup(row);
}

/** Call with the group locked for a change. False if another has the name. */
export async function updateGroup(trx: Transaction, group: Group): Promise<boolean> {
  await holdLock(trx, `group name ${groupKey(group.name)}`);
  const holder = await firstGroup(trx("account_groups").where({ name_key: groupKey(group.name) }));
  if (holder && holder.id !== group.id) {
    return false;
  }
  await trx("account_groups").where({ id: group.id }).update(toColumns(group));
  return true;
}

export async function findGroups(db: Queries): Promise<Group[]> {
  const rows: GroupRow[] = await db("account_groups").orderBy("name_key").select(COLUMNS);
  return rows.map(toGroup);
}

export async function findGroupPage(
  db: Reader,
  { id, name }: GroupFilter,
  request: PageRequest<GroupOrder>,
): Promise<Page<Group>> {
  const rows = db("account_groups")
    .where({ ...(id && { id }), ...(name && { name_key: groupKey(name) }) })
    .select(COLUMNS);
  const page: Page<GroupRow> = await readPage(rows, request, SORT_COLUMNS, ["name_key"]);
  return { ...page, items: page.items.map(toGroup) };
}

/** It cannot be changed or deleted until the transaction ends. Lock its members' accounts first. */
export function lockGroup(trx: Transaction, id: string): Promise<Group | undefined> {
  return firstGroup(trx("account_groups").where({ id }).forShare());
}

export function lockGroupByName(trx: Transaction, name: string): Promise<Group | undefined> {
  return firstGroup(
    trx("account_groups")
      .where({ name_key: groupKey(name) })
      .forShare(),
  );
}

export async function lockGroupsByName(trx: Transaction, names: string[]): Promise<Group[]> {
  const rows: GroupRow[] = await trx("account_groups")
    .whereIn("name_key", names.map(groupKey))
    .orderBy("name_key")
    .select(COLUMNS)
    .forShare();
  return rows.map(toGroup);
}

export async function lockGroupsById(trx: Transaction, ids: string[]): Promise<Group[]> {
  const rows: GroupRow[] = await trx("account_groups")
    .whereIn("id", ids)
    .orderBy("name_key")
    .select(COLUMNS)
    .forShare();
  return rows.map(toGroup);
}

export async function countGroups(db: Queries): Promise<number> {
  const [row] = await db("account_groups").count({ groups: "*" });
  return Number(row?.groups);
}

export function lockGroupForChange(trx: Transaction, id: string): Promise<Group | undefined> {
  return firstGroup(trx("account_groups").where({ id }).forUpdate());
}

export async function deleteGroup(trx: Transaction, id: string): Promise<Group | undefined> {
  const group = await lockGroupForChange(trx, id);
  await trx("account_groups").where({ id }).delete();
  return group;
}
