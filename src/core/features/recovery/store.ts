import type { Database, Queries } from "../../../platform/database/database.ts";
import type { Vault } from "../../../platform/secrets.ts";

const ROWS_AT_ONCE = 500;

export async function saveSealedKeyHash(
  db: Queries,
  accountId: number,
  sealed: string,
): Promise<void> {
  await db("accounts")
    .where({ id: accountId })
    .update({ sealed_recovery_key: sealed, recovery_key_hash: null });
}

/** Data format 1 stored the bare hashes. Any number of nodes may do this at once. */
export async function sealOlderRecoveryKeys(db: Database, vault: Vault): Promise<void> {
  // Asked first, so that a usual start waits for no lock.
  while (await db("accounts").whereNotNull("recovery_key_hash").first("id")) {
    await db.transaction(async (trx) => {
      const rows: { id: number; hash: string }[] = await trx("accounts")
        .whereNotNull("recovery_key_hash")
        .orderBy("id")
        .limit(ROWS_AT_ONCE)
        .forUpdate()
        .select("id", "recovery_key_hash as hash");
      for (const { id, hash } of rows) {
        await saveSealedKeyHash(trx, id, await vault.seal("recovery-key", hash));
      }
    });
  }
}
