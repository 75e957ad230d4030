import type { Transaction } from "../../../platform/database/database.ts";
import type { Table } from "../../core.ts";

const ROWS_AT_ONCE = 500;

/** `change` gets each value of the column, and returns the columns to set in its row, if any. */
export async function rewriteColumn(
  trx: Transaction,
  { name, primaryKey: [id] }: Table,
  column: string,
  change: (value: string) => Promise<object | undefined>,
): Promise<void> {
  let rows: { id: string | number; value: string }[] = [];
  do {
    const last = rows.at(-1);
    const batch = trx(name).whereNotNull(column).orderBy(id).limit(ROWS_AT_ONCE);
    rows = await (last ? batch.where(id, ">", last.id) : batch).select({ id, value: column });
    for (const row of rows) {
      const changes = await change(row.value);
      if (changes) {
        await trx(name).where(id, row.id).update(changes);
      }
    }
  } while (rows.length > 0);
}
