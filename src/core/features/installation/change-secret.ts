import type { Transaction } from "../../../platform/database/database.ts";
import { exclusively } from "../../../platform/database/dialects.ts";
import { createVault, type Vault } from "../../../platform/secrets.ts";
import type { Core, Table } from "../../core.ts";
import { KEYS_LOCK } from "../../services/keys/manage-keys.ts";
import { findKeys } from "../../services/keys/store.ts";
import { rewriteColumn } from "./reseal-store.ts";

/** Seals everything anew, in one transaction. False if the database is not under `previous`. */
export function changeSecret(
  { db, vault, tables }: Pick<Core, "db" | "vault" | "tables">,
  previous: string,
): Promise<boolean> {
  const oldVault = createVault(previous);
  return exclusively(db, KEYS_LOCK, async (trx) => {
    const [key] = await findKeys(trx);
    if (!key || !(await oldVault.open("signing-key", key.sealedPrivateKey))) {
      return false;
    }
    for (const table of tables) {
      await reseal(trx, table, oldVault, vault);
    }
    return true;
  });
}

async function reseal(trx: Transaction, table: Table, from: Vault, to: Vault): Promise<void> {
  if (!table.sealed) {
    return;
  }
  const { purpose, columns, derive } = table.sealed;
  for (const column of columns) {
    await rewriteColumn(trx, table, column, async (sealed) => {
      const plaintext = await from.open(purpose, sealed);
      // What was sealed under a third secret is lost already, and must not block the rest.
      return plaintext === undefined
        ? undefined
        : { [column]: await to.seal(purpose, plaintext), ...derive?.(to, plaintext) };
    });
  }
}
