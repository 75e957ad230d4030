import type { Transaction } from "../../../platform/database/database.ts";
import type { MergePair } from "../../model/merge.ts";

/** Gives a table's rows to `into`, by the column `account_id`. None may clash with one that it has. */
export async function moveRows(
  trx: Transaction,
  table: string,
  { from, into }: MergePair,
  changes: object = {},
): Promise<void> {
  await trx(table)
    .where({ account_id: from.id })
    .update({ ...changes, account_id: into.id });
}

/** For a table in which an account has each value of `column` once. The row of `into` wins. */
export async function moveMissingRows(
  trx: Transaction,
  table: string,
  pair: MergePair,
  column: string,
): Promise<void> {
  const present = trx(table).where({ account_id: pair.into.id }).select(column);
  await trx(table).where({ account_id: pair.from.id }).whereIn(column, present).delete();
  await moveRows(trx, table, pair);
}
