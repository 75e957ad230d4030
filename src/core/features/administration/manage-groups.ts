import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import { type Group, parseGroupName } from "../../model/group.ts";
import {
  type ChangedMeanwhile,
  type Forbidden,
  type Refused,
  refuse,
} from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import {
  countMembers,
  deleteGroup,
  deleteMember,
  findGroups,
  findMemberships,
  insertGroup,
  insertMember,
  lockGroup,
} from "../../services/groups/store.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import type { AdminOutcome } from "./account-support.ts";

export const MAX_MEMBERS_COUNTED = 10_000;

export type GroupRefusal = Refused<"invalid_group_name" | "group_taken">;

export async function listGroups(
  core: Core,
  actor: Actor,
): Promise<Success<{ groups: Group[] }> | Forbidden> {
  return (await requireAdmin(core, actor)) ?? { ok: true, groups: await findGroups(core.db) };
}

/** For a group that the caller has listed. Up to MAX_MEMBERS_COUNTED. */
export function countGroupMembers(core: Core, group: Group): Promise<number> {
  return countMembers(core.db, group.id, MAX_MEMBERS_COUNTED);
}

export async function createGroup(
  core: Core,
  actor: Actor,
  typedName: string,
): Promise<Success<{ group: Group }> | Forbidden | GroupRefusal> {
  const forbidden = await requireAdmin(core, actor);
  const name = parseGroupName(typedName);
  if (forbidden || !name) {
    return forbidden ?? refuse("invalid_group_name");
  }
  return core.db.transaction(async (trx) => {
    const group = await insertGroup(trx, name, core.clock.now());
    if (!group) {
      return refuse("group_taken");
    }
    await recordEvent(core, trx, "group_created", actor, { detail: name });
    return { ok: true as const, group };
  });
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
    const had = current.map(({ id }) => id);
    const chosen = choose(had);
    if (!Array.isArray(chosen)) {
      return chosen;
    }
    const wanted = new Set(chosen);

    for (const { id, name } of current.filter((group) => !wanted.has(group.id))) {
      await deleteMember(trx, id, account.id);
      await recordEvent(core, trx, "group_left", actor, { account, detail: name });
    }
    for (const id of wanted) {
      const group = had.includes(id) ? undefined : await lockGroup(trx, id);
      if (group) {
        await insertMember(trx, id, account.id);
        await recordEvent(core, trx, "group_joined", actor, { account, detail: group.name });
      }
    }
    return { ok: true as const };
  });
}
