import type { Transaction } from "../../../platform/database/database.ts";

export async function endGrantsOf(
  trx: Transaction,
  accountId: number,
  clientID: string,
  now: number,
): Promise<void> {
  await trx("tokens")
    .where({ account_id: accountId, client_id: clientID, purpose: "grant", ended_at: null })
    .update({ ended_at: now });
}
