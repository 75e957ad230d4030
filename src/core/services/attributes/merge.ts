import type { Merger } from "../../core.ts";
import { mergeNote } from "../../model/merge.ts";
import { findValues, lockAttributes, moveValues } from "./store.ts";

/** The account that lives on keeps its values, and gains those that it lacks. */
export const mergeValues: Merger = async (_core, db, { from, into }) => {
  const values = await findValues(db, [from.id, into.id]);
  const kept = values.filter(({ accountId }) => accountId === into.id);
  const theirs = values.filter(({ accountId }) => accountId === from.id);
  const notes = theirs
    .toSorted((one, other) => one.name.localeCompare(other.name))
    .flatMap(({ name, value }) => {
      const rival = kept.find((one) => one.name === name)?.value;
      const text = `The attribute ${name}: ${value}`;
      if (rival === undefined) {
        return mergeNote("moves", "attribute", text);
      }
      return rival === value
        ? []
        : mergeNote("dropped", "attribute", `${text}, as ${rival} is kept`);
    });
  return {
    notes,
    async apply(trx): Promise<void> {
      await lockAttributes(trx);
      await moveValues(trx, from.id, into.id);
    },
  };
};
