import type { Queries } from "../../../platform/database/database.ts";
import type { AccountRow } from "../../services/accounts/store.ts";

export type ExportedRow = AccountRow & { imported_from: string | null };

/** In the order of their `id`. */
export function findAccountRows(
  db: Queries,
  afterId: number,
  limit: number,
): Promise<ExportedRow[]> {
  return db("accounts").where("id", ">", afterId).orderBy("id").limit(limit);
}
