import type { Core } from "../../core.ts";
import { groupKey, mayGroupCarry } from "../../model/group.ts";
import { areSamePermissions } from "../../model/permissions.ts";
import {
  findGroupsLike,
  type ImportedGroup,
  matchImported,
} from "../../services/groups/member-store.ts";
import type { Candidate } from "./find-conflicts.ts";
import { type ImportResult, refused } from "./import-row.ts";

/** The permissions of the groups that this import makes, or in a dry run would, by `groupKey`. */
export type PlannedGroups = Map<string, string[]>;

const MAX_GROUPS = 10_000;

export function checkGroups(row: Candidate): ImportResult | undefined {
  if (row.account.groups.length > MAX_GROUPS) {
    return refused(row, `it is in over ${MAX_GROUPS} groups`);
  }
  const group = row.account.groups.find(({ permissions = [] }) => !mayGroupCarry(permissions));
  return (
    group &&
    refused(row, `its group "${group.name}" has the permission *, which only an account can have`)
  );
}

/**
 * An import never changes a group that is there. So the operator should hear where its new member
 * gets other permissions than the file says.
 */
export async function compareGroups(
  core: Core,
  rows: Candidate[],
  planned: PlannedGroups,
): Promise<(row: Candidate) => string[]> {
  const all = rows.flatMap(({ account }) => account.groups);
  const match = matchImported(await findGroupsLike(core.db, all));
  for (const { name, permissions = [] } of all.filter((group) => !match(group))) {
    planned.set(groupKey(name), planned.get(groupKey(name)) ?? permissions);
  }

  function differences(given: ImportedGroup): string[] {
    const { name, permissions } = match(given) ?? {
      name: given.name,
      permissions: planned.get(groupKey(given.name)) ?? [],
    };
    const notes = [
      groupKey(name) !== groupKey(given.name) && `is called "${name}" here`,
      !areSamePermissions(permissions, given.permissions ?? []) &&
        `keeps the permissions that it has here: ${permissions.join(", ") || "none"}`,
    ];
    return notes.filter(Boolean).map((note) => `its group "${given.name}" ${note}`);
  }
  return ({ account }) => account.groups.flatMap(differences);
}
