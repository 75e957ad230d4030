import type { Transaction } from "../../../platform/database/database.ts";
import type { Provider } from "../../../platform/settings/provider-names.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import { type Group, groupKey } from "../../model/group.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { findProvidedMemberships, setMemberProviders } from "../../services/groups/member-store.ts";
import {
  countGroups,
  insertGroup,
  lockGroupByName,
  lockGroupsByName,
} from "../../services/groups/store.ts";
import { changeMemberships } from "../../services/permissions/change-memberships.ts";
import { MAX_CLAIMED_GROUPS } from "./groups-claim.ts";
import type { UpstreamProfile } from "./profile.ts";
import { findIdentities } from "./store.ts";

// A membership that providers gave lists them, and ends when the last one takes it back. One that an
// administrator gave lists none, and no provider touches it.

/** Where people make their own groups at a provider, they could otherwise fill the console's lists. */
const MAX_GROUPS = 1000;

/** Call with the account locked, and before the client's allowed groups are judged. */
export async function followGroupsClaim(
  core: Core,
  trx: Transaction,
  account: Account,
  { provider, groups: names }: UpstreamProfile,
  initiator: Initiator,
): Promise<void> {
  if (names === "unknown") {
    core.log.warn(
      `The groups of account ${account.uuid} stay as they were: ${provider} left them out as too many, or sent no list of up to ${MAX_CLAIMED_GROUPS} names. Have it send only the groups that are assigned to this app`,
    );
  } else if (names) {
    const groups = await lockOrCreateGroups(core, trx, provider, names, initiator);
    await setProvidedGroups(core, trx, account, { provider, groups }, initiator);
  }
}

/** Call with the account locked, once identities are gone. Else disconnecting would keep a group for good. */
export async function leaveGroupsOfLostProviders(
  core: Core,
  trx: Transaction,
  account: Account,
  initiator: Initiator,
): Promise<void> {
  const provided = await findProvidedMemberships(trx, [account.id]);
  const lost = new Set(provided.flatMap(({ providers }) => providers));
  for (const { provider } of await findIdentities(trx, [account.id])) {
    lost.delete(provider);
  }
  for (const provider of lost) {
    await setProvidedGroups(core, trx, account, { provider, groups: [] }, initiator);
  }
}

async function setProvidedGroups(
  core: Core,
  trx: Transaction,
  account: Account,
  { provider, groups }: { provider: Provider; groups: Group[] },
  initiator: Initiator,
): Promise<void> {
  const claimed = new Set(groups.map(({ id }) => id));
  const ending = new Set<string>();
  for (const { groupId, providers } of await findProvidedMemberships(trx, [account.id])) {
    const others = providers.filter((one) => one !== provider);
    const next = claimed.has(groupId) ? [...others, provider].sort() : others;
    if (next.length === 0) {
      ending.add(groupId);
    } else if (next.length !== providers.length) {
      await setMemberProviders(trx, account.id, [groupId], next);
    }
  }
  const joined = await changeMemberships(core, trx, initiator, account, (current) => [
    ...current.filter(({ id }) => !ending.has(id)),
    ...groups,
  ]);
  if (joined.length > 0) {
    await setMemberProviders(trx, account.id, joined, [provider]);
  }
}

async function lockOrCreateGroups(
  core: Core,
  trx: Transaction,
  provider: Provider,
  names: string[],
  initiator: Initiator,
): Promise<Group[]> {
  const groups = await lockGroupsByName(trx, names);
  const known = new Set(groups.map(({ name }) => groupKey(name)));
  // In one order, so that two first sign-ins cannot deadlock.
  const missing = names
    .filter((name) => !known.has(groupKey(name)))
    .sort((one, other) => (groupKey(one) < groupKey(other) ? -1 : 1));
  const room = missing.length > 0 ? Math.max(0, MAX_GROUPS - (await countGroups(trx))) : 0;
  if (missing.length > room) {
    core.log.warn(
      `${missing.length - room} groups from ${provider} were not created, as Foyer has ${MAX_GROUPS}. Create those that you need in the console`,
    );
  }
  for (const name of missing.slice(0, room)) {
    const made = await insertGroup(trx, { name, permissions: [] }, core.clock.now());
    if (made) {
      await recordEvent(core, trx, "group_created", initiator, { detail: name });
    }
    const group = made ?? (await lockGroupByName(trx, name));
    groups.push(...(group ? [group] : []));
  }
  return groups;
}
