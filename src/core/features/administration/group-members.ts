import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { holdLock } from "../../../platform/database/dialects.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import type { Group } from "../../model/group.ts";
import { type Forbidden, type NotFound, type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByIdentifier } from "../../services/accounts/find-account.ts";
import { findAccountsById } from "../../services/accounts/list-store.ts";
import { lockAccount } from "../../services/accounts/store.ts";
import {
  findMemberIds,
  findMembersAmong,
  readerForMembers,
  setMemberProviders,
} from "../../services/groups/member-store.ts";
import { lockGroup } from "../../services/groups/store.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import { changeMemberships } from "../../services/permissions/change-memberships.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import type { AdminOutcome } from "./account-support.ts";

/** Up to so many, a group's members are read and written as one list. */
const MAX_MEMBERS_LISTED = 100;

export type MembersRefusal = Refused<"unknown_member" | "group_too_large">;

/** The accounts whose membership changes, locked. */
export interface MemberChanges {
  joining: Account[];
  leaving: Account[];
}

/** For a group that the caller has listed. Never a part, which someone might send back as the whole. */
export async function listMembers(core: Core, group: Group): Promise<Account[] | undefined> {
  const reader = await readerForMembers(core, group.id);
  const ids = await findMemberIds(reader, group.id, MAX_MEMBERS_LISTED + 1);
  return ids.length > MAX_MEMBERS_LISTED
    ? undefined
    : (await findAccountsById(reader, ids)).sort((one, other) => one.id - other.id);
}

/** Changes one membership and no other, so that several programs can do it at once. */
export function setMembership(
  core: Core,
  actor: Actor,
  { groupId, accountUuid }: { groupId: string; accountUuid: string },
  isMember: boolean,
): AdminOutcome {
  return changeAccount(core, actor, { uuid: accountUuid }, async (trx, account) => {
    const group = await lockGroup(trx, groupId);
    if (!group) {
      return refuse("not_found");
    }
    const changes = { joining: isMember ? [account] : [], leaving: isMember ? [] : [account] };
    await applyMemberChanges(core, trx, actor, group, changes);
    return { ok: true as const };
  });
}

/** Adds or removes several, each by an ID, address or username: all of them, or none. */
export async function setMemberships(
  core: Core,
  actor: Actor,
  groupId: string,
  identifiers: string[],
  isMember: boolean,
): Promise<Success<{ changed: Account[] }> | Forbidden | NotFound | Refused<"unknown_member">> {
  const forbidden = await requireAdmin(core, actor);
  if (forbidden) {
    return forbidden;
  }
  return core.db.transaction(async (trx) => {
    const found = await findNamed(trx, identifiers);
    const locked = found.ok ? await lockNamed(trx, [...found.named.keys()], found.named) : found;
    if (!locked.ok) {
      return locked;
    }
    const group = await lockGroup(trx, groupId);
    if (!group) {
      return refuse("not_found");
    }
    const { accounts } = locked;
    const members = await membersAmong(trx, group, accounts);
    const changes = { joining: isMember ? accounts : [], leaving: isMember ? [] : accounts };
    await applyMemberChanges(core, trx, actor, group, changes);
    return {
      ok: true as const,
      changed: accounts.filter((one) => members.includes(one) !== isMember),
    };
  });
}

/** Of accounts that the caller has been allowed to read, those that could be added. */
export async function nonMembersAmong(
  core: Core,
  group: Group,
  accounts: Account[],
): Promise<Account[]> {
  const members = await membersAmong(core.db, group, accounts);
  return accounts.filter((account) => !members.includes(account));
}

async function membersAmong(db: Queries, group: Group, accounts: Account[]): Promise<Account[]> {
  const ids = await findMembersAmong(
    db,
    group.id,
    accounts.map(({ id }) => id),
  );
  return accounts.filter(({ id }) => ids.includes(id));
}

/** By each account's `id`, what it was named by. */
type Named = Map<number, string>;

async function findNamed(
  trx: Transaction,
  identifiers: string[],
): Promise<Success<{ named: Named }> | Refused<"unknown_member">> {
  const named: Named = new Map();
  for (const given of identifiers) {
    const account = await findAccountByIdentifier(trx, given);
    if (!account) {
      return refuse("unknown_member", { given });
    }
    named.set(account.id, given);
  }
  return { ok: true, named };
}

/** Leaves out those that are deleted, and refuses if one of them was named. */
async function lockNamed(
  trx: Transaction,
  ids: number[],
  named: Named,
): Promise<Success<{ accounts: Account[] }> | Refused<"unknown_member">> {
  const accounts: Account[] = [];
  // In one order, so that two such changes cannot deadlock.
  for (const id of ids.toSorted((one, other) => one - other)) {
    const [account, given] = [await lockAccount(trx, id), named.get(id)];
    if (account && account.state !== "deleted") {
      accounts.push(account);
    } else if (given !== undefined) {
      return refuse("unknown_member", { given });
    }
  }
  return { ok: true, accounts };
}

/** Call before the group is locked. `wanted` names all its members; undefined changes none. */
export async function lockMemberChanges(
  trx: Transaction,
  groupId: string | undefined,
  wanted: string[] | undefined,
): Promise<Success<MemberChanges> | MembersRefusal> {
  const changes: MemberChanges = { joining: [], leaving: [] };
  if (!wanted) {
    return { ok: true, ...changes };
  }
  // Two lists that are sent at once must not add up.
  await holdLock(trx, `group members ${groupId}`);
  const had = groupId ? await findMemberIds(trx, groupId, MAX_MEMBERS_LISTED + 1) : [];
  if (Math.max(had.length, wanted.length) > MAX_MEMBERS_LISTED) {
    return refuse("group_too_large", { limit: MAX_MEMBERS_LISTED });
  }
  const found = await findNamed(trx, wanted);
  if (!found.ok) {
    return found;
  }
  const { named } = found;
  const changing = [...named.keys(), ...had].filter((id) => named.has(id) !== had.includes(id));
  const locked = await lockNamed(trx, changing, named);
  if (!locked.ok) {
    return locked;
  }
  for (const account of locked.accounts) {
    changes[named.has(account.id) ? "joining" : "leaving"].push(account);
  }
  return { ok: true, ...changes };
}

/** Call with the group locked. */
export async function applyMemberChanges(
  core: Core,
  trx: Transaction,
  actor: Actor,
  group: Group,
  { joining, leaving }: MemberChanges,
): Promise<void> {
  for (const account of leaving) {
    await changeMemberships(core, trx, actor, account, (current) =>
      current.filter(({ id }) => id !== group.id),
    );
  }
  for (const account of joining) {
    await changeMemberships(core, trx, actor, account, (current) => [...current, group]);
    // If a provider had given it, it is the administrator's from now on.
    await setMemberProviders(trx, account.id, [group.id], undefined);
  }
}
