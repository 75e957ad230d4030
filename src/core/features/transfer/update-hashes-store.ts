import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { ONE_TIME_PURPOSES } from "../../model/token.ts";

/**
 * The present hash of each of these accounts that came from an import, and shows no trace of its owner
 * here: no password set, no mailbox proved, no sign-in and no token but a mailed link.
 */
export async function findUntouched(
  db: Queries,
  ids: number[],
): Promise<Map<number, string | null>> {
  const ofAccount = "account_id = accounts.id";
  const rows: { id: number; password_hash: string | null }[] = await db("accounts")
    .select("id", "password_hash")
    .whereIn("id", ids)
    .whereNot({ state: "deleted" })
    .whereNotNull("imported_from")
    .where({ password_set_at: null, mailbox_proved_at: null })
    .whereNotExists(db("sign_in_sources").whereRaw(ofAccount).whereNotNull("signed_in_at"))
    .whereNotExists(db("tokens").whereRaw(ofAccount).whereNotIn("purpose", ONE_TIME_PURPOSES));
  return new Map(rows.map(({ id, password_hash }) => [id, password_hash]));
}

/** In the order of their `id`, as every change of several accounts takes them. */
export async function lockAccounts(trx: Transaction, ids: number[]): Promise<void> {
  await trx("accounts").select("id").whereIn("id", ids).orderBy("id").forUpdate();
}

/** The new revision voids a sign-in that has read the old hash. */
export async function replaceHash(
  trx: Transaction,
  id: number,
  hash: string | null,
): Promise<void> {
  await trx("accounts")
    .where({ id })
    .update({ password_hash: hash, revision: trx.raw("revision + 1") });
}
