import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import type { Group } from "../../model/group.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { UUID } from "../../model/username.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import {
  deleteMember,
  findMemberships,
  insertMember,
  lockGroup,
  lockGroupByName,
} from "../../services/groups/store.ts";

export type UnknownGroup = Refused<"unknown_group">;

/** Takes IDs or names. The groups stay until the transaction ends. */
export async function lockGroups(
  trx: Transaction,
  named: string[],
): Promise<Success<{ groups: Group[] }> | UnknownGroup> {
  const groups: Group[] = [];
  for (const given of new Set(named)) {
    const id = given.toLowerCase();
    const group =
      (UUID.test(id) && (await lockGroup(trx, id))) || (await lockGroupByName(trx, given));
    if (!group) {
      return refuse("unknown_group", { given });
    }
    groups.push(group);
  }
  return { ok: true, groups };
}

/** Call with the account and the groups to join locked. `choose` gets the groups that it is in. */
export async function changeMemberships(
  core: Core,
  trx: Transaction,
  actor: Actor,
  account: Account,
  choose: (current: Group[]) => Group[],
): Promise<void> {
  const current = await findMemberships(trx, [account.id]);
  const wanted = new Map(choose(current).map((group) => [group.id, group]));

  for (const { id, name } of current.filter((group) => !wanted.has(group.id))) {
    await deleteMember(trx, id, account.id);
    await recordEvent(core, trx, "group_left", actor, { account, detail: name });
  }
  for (const { id, name } of wanted.values()) {
    if (!current.some((group) => group.id === id)) {
      await insertMember(trx, id, account.id);
      await recordEvent(core, trx, "group_joined", actor, { account, detail: name });
    }
  }
}
