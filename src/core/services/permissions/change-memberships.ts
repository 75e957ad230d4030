import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import type { Group } from "../../model/group.ts";
import { recordEvent } from "../audit/record-event.ts";
import { deleteMember, findMemberships, insertMember } from "../groups/member-store.ts";

/**
 * Call with the account and the groups to join locked. `choose` gets the groups that it is in.
 * Returns the IDs of those that it has joined.
 */
export async function changeMemberships(
  core: Core,
  trx: Transaction,
  initiator: Initiator,
  account: Account,
  choose: (current: Group[]) => Group[],
): Promise<string[]> {
  const current = await findMemberships(trx, [account.id]);
  const wanted = new Map(choose(current).map((group) => [group.id, group]));

  for (const { id, name } of current.filter((group) => !wanted.has(group.id))) {
    await deleteMember(trx, id, account.id);
    await recordEvent(core, trx, "group_left", initiator, { account, detail: name });
  }
  const had = new Set(current.map(({ id }) => id));
  const joining = [...wanted.values()].filter(({ id }) => !had.has(id));
  for (const { id, name } of joining) {
    await insertMember(trx, id, account.id);
    await recordEvent(core, trx, "group_joined", initiator, { account, detail: name });
  }
  return joining.map(({ id }) => id);
}
