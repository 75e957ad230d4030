import { isDeepStrictEqual } from "node:util";
import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import { type Group, groupKey, mayGroupCarry, parseGroupName } from "../../model/group.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { areSamePermissions } from "../../model/permissions.ts";
import {
  type ChangedMeanwhile,
  type Forbidden,
  type NotFound,
  type Refused,
  refuse,
} from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { readClients } from "../../services/clients/find-client.ts";
import { countMembers, findMemberships } from "../../services/groups/member-store.ts";
import {
  deleteGroup,
  findGroupPage,
  findGroups,
  type GroupFilter,
  type GroupOrder,
  insertGroup,
  lockGroup,
  lockGroupForChange,
  updateGroup,
} from "../../services/groups/store.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import { changeMemberships } from "../../services/permissions/change-memberships.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import type { AdminOutcome } from "./account-support.ts";
import { applyMemberChanges, lockMemberChanges, type MembersRefusal } from "./group-members.ts";

export const MAX_MEMBERS_COUNTED = 10_000;

export type GroupRefusal =
  MembersRefusal | Refused<"invalid_group_name" | "group_taken" | "admin_by_group">;

/** What is left out stays as it is. */
export interface GroupEdit {
  name?: string | undefined;
  permissions?: string[] | undefined;
  /** What the editor saw. If the group differs from it, nothing is changed. */
  basedOn?: Partial<Group>;
}

/** All the members, each by an ID, address or username. */
type Members = string[] | undefined;

type Saved = Success<{ group: Group }>;

export async function searchGroups(
  core: Core,
  actor: Actor,
  filter: GroupFilter,
  request: PageRequest<GroupOrder>,
): Promise<Success<Page<Group>> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  return forbidden ?? { ok: true, ...(await findGroupPage(core.reader, filter, request)) };
}

export async function listGroups(
  core: Core,
  actor: Actor,
): Promise<Success<{ groups: Group[] }> | Forbidden> {
  return (
    (await requireAdmin(core, actor, "read")) ?? { ok: true, groups: await findGroups(core.reader) }
  );
}

/** For a group that the caller has listed. Up to MAX_MEMBERS_COUNTED. */
export function countGroupMembers(core: Core, group: Group): Promise<number> {
  return countMembers(core.reader, group.id, MAX_MEMBERS_COUNTED);
}

export async function createGroup(
  core: Core,
  actor: Actor,
  typedName: string,
  { permissions = [], members }: { permissions?: string[] | undefined; members?: Members } = {},
): Promise<Saved | Forbidden | GroupRefusal> {
  const checked = (await requireAdmin(core, actor)) ?? checkGroup(typedName, permissions);
  if (!checked.ok) {
    return checked;
  }
  return core.db.transaction(async (trx) => {
    const changes = await lockMemberChanges(trx, undefined, members);
    if (!changes.ok) {
      return changes;
    }
    const group = await insertGroup(trx, checked, core.clock.now());
    if (!group) {
      return refuse("group_taken");
    }
    await recordEvent(core, trx, "group_created", actor, { detail: group.name });
    if (group.permissions.length > 0) {
      await recordPermissions(core, trx, actor, group);
    }
    await applyMemberChanges(core, trx, actor, group, changes);
    return { ok: true as const, group };
  });
}

/** `editOf` sees the group locked. A refusal changes nothing. */
export async function editGroup(
  core: Core,
  actor: Actor,
  id: string,
  editOf: (group: Group) => GroupEdit,
  members?: Members,
): Promise<
  Saved | Forbidden | NotFound | GroupRefusal | ChangedMeanwhile | Refused<"group_name_in_use">
> {
  const forbidden = await requireAdmin(core, actor);
  if (forbidden) {
    return forbidden;
  }
  return core.db.transaction(async (trx) => {
    const changes = await lockMemberChanges(trx, id, members);
    if (!changes.ok) {
      return changes;
    }
    const before = await lockGroupForChange(trx, id);
    if (!before) {
      return refuse("not_found");
    }
    const { name = before.name, permissions = before.permissions, basedOn } = editOf(before);
    if (!isDeepStrictEqual(before, { ...before, ...basedOn })) {
      return refuse("changed_meanwhile");
    }
    const checked = checkGroup(name, permissions);
    if (!checked.ok) {
      return checked;
    }
    const group = { id, name: checked.name, permissions: checked.permissions };
    const inUse = await checkNameUnused(core, trx, before.name, group.name);
    if (inUse || !(await updateGroup(trx, group))) {
      return inUse ?? refuse("group_taken");
    }
    if (group.name !== before.name) {
      await recordEvent(core, trx, "group_renamed", actor, {
        group: { ...group, formerName: before.name },
        detail: `${before.name}, now ${group.name}`,
      });
    }
    if (!areSamePermissions(group.permissions, before.permissions)) {
      await recordPermissions(core, trx, actor, group);
    }
    await applyMemberChanges(core, trx, actor, group, changes);
    return { ok: true as const, group };
  });
}

function checkGroup(
  typedName: string,
  permissions: string[],
): Success<Omit<Group, "id">> | GroupRefusal {
  const name = parseGroupName(typedName);
  if (!name) {
    return refuse("invalid_group_name");
  }
  return mayGroupCarry(permissions)
    ? { ok: true, name, permissions: [...new Set(permissions)] }
    : refuse("admin_by_group");
}

/** A client admits a group by its name, so a new name would shut all its members out. */
async function checkNameUnused(
  core: Core,
  trx: Transaction,
  oldName: string,
  newName: string,
): Promise<Refused<"group_name_in_use"> | undefined> {
  const client = (await readClients(core, trx)).find(({ allowedGroups }) => {
    const keys = allowedGroups.map(groupKey);
    return keys.includes(groupKey(oldName)) && !keys.includes(groupKey(newName));
  });
  return client && refuse("group_name_in_use", { clientID: client.clientID });
}

function recordPermissions(
  core: Core,
  trx: Transaction,
  actor: Actor,
  group: Group,
): Promise<void> {
  const detail = `${group.name}: ${group.permissions.join(" ") || "none"}`;
  return recordEvent(core, trx, "group_permissions_changed", actor, { group, detail });
}

export async function removeGroup(core: Core, actor: Actor, id: string): AdminOutcome {
  const forbidden = await requireAdmin(core, actor);
  if (forbidden) {
    return forbidden;
  }
  return core.db.transaction(async (trx) => {
    const group = await deleteGroup(trx, id);
    if (!group) {
      return refuse("not_found");
    }
    await recordEvent(core, trx, "group_deleted", actor, { detail: group.name });
    return { ok: true as const };
  });
}

/** `choose` gets the IDs of the account's groups, and returns the new ones or a refusal. */
export function setGroups(
  core: Core,
  actor: Actor,
  uuid: string,
  choose: (groupIds: string[]) => string[] | ChangedMeanwhile,
): AdminOutcome<ChangedMeanwhile> {
  return changeAccount(core, actor, { uuid }, async (trx, account) => {
    const current = await findMemberships(trx, [account.id]);
    const chosen = choose(current.map(({ id }) => id));
    if (!Array.isArray(chosen)) {
      return chosen;
    }
    const wanted: Group[] = [];
    for (const id of chosen) {
      const group = current.find((one) => one.id === id) ?? (await lockGroup(trx, id));
      wanted.push(...(group ? [group] : []));
    }
    await changeMemberships(core, trx, actor, account, () => wanted);
    return { ok: true as const };
  });
}
