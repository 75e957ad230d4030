import type { Merger } from "../../core.ts";
import { mergeNote } from "../../model/merge.ts";
import {
  findMemberships,
  findProvidedMemberships,
  insertMember,
  setMemberProviders,
} from "./member-store.ts";
import { lockGroup } from "./store.ts";

/** A membership stays the providers' to take back only if no administrator gave it to either account. */
export const mergeMemberships: Merger = async (_core, db, { from, into }) => {
  const memberships = await findMemberships(db, [from.id, into.id]);
  const provided = await findProvidedMemberships(db, [from.id, into.id]);
  const groups = memberships
    .filter(({ accountId }) => accountId === from.id)
    .map(({ id, name }) => {
      const members = memberships.filter((one) => one.id === id).length;
      const lists = provided.filter(({ groupId }) => groupId === id).map((one) => one.providers);
      const providers = lists.length === members ? lists.flat().sort() : undefined;
      return { id, name, providers, isNew: members === 1 };
    });
  return {
    notes: groups
      .filter(({ isNew }) => isNew)
      .map(({ name }) => mergeNote("moves", "group", `The group ${name}`)),
    async apply(trx): Promise<void> {
      for (const { id, providers, isNew } of groups) {
        // Nothing has held off its deletion until now.
        if (isNew && (await lockGroup(trx, id))) {
          await insertMember(trx, id, into.id);
        }
        await setMemberProviders(trx, into.id, [id], providers);
      }
    },
  };
};
