import type { Database, Transaction } from "../../platform/database/database.ts";
import { exclusively } from "../../platform/database/dialects.ts";
import { createVault, type SealPurpose, type Vault } from "../../platform/secrets.ts";
import { hashInviteCode } from "../invites/code.ts";
import { KEYS_LOCK } from "./manage-keys.ts";
import { findKeys } from "./store.ts";

interface SealedColumn {
  table: string;
  /** A unique column that a change of the secret leaves as it is. */
  id: string;
  column: string;
}

/** By purpose, so that a new purpose does not compile until it is listed. Invites are apart. */
const SEALED_COLUMNS: Record<Exclude<SealPurpose, "invite">, SealedColumn[]> = {
  "signing-key": [{ table: "signing_keys", id: "kid", column: "sealed_private_key" }],
  totp: [
    { table: "totp_secrets", id: "account_id", column: "sealed_secret" },
    { table: "totp_secrets", id: "account_id", column: "sealed_tentative" },
    { table: "totp_secrets", id: "account_id", column: "sealed_backup_codes" },
  ],
  mail: [
    { table: "outbox", id: "id", column: "sealed_message" },
    { table: "local_mailbox", id: "id", column: "sealed_mail" },
  ],
  draft: [],
  openid: [{ table: "openid_records", id: "hash", column: "sealed_payload" }],
  "social-step": [{ table: "social_steps", id: "hash", column: "sealed_step" }],
};

const ROWS_AT_ONCE = 500;

/** Seals everything anew, in one transaction. False if the database is not under `previous`. */
export function changeSecret(db: Database, previous: string, vault: Vault): Promise<boolean> {
  const oldVault = createVault(previous);

  return exclusively(db, KEYS_LOCK, async (trx) => {
    const [key] = await findKeys(trx);
    if (!key || !(await oldVault.open("signing-key", key.sealedPrivateKey))) {
      return false;
    }
    for (const [purpose, columns] of Object.entries(SEALED_COLUMNS) as [
      SealPurpose,
      SealedColumn[],
    ][]) {
      for (const column of columns) {
        await rewrite(trx, column, async (sealed) => {
          // What was sealed under a third secret is lost already, and must not block the rest.
          const plaintext = await oldVault.open(purpose, sealed);
          return plaintext === undefined ? sealed : vault.seal(purpose, plaintext);
        });
      }
    }
    for (const { code_hash, sealed_code } of await trx("invites").select(
      "code_hash",
      "sealed_code",
    )) {
      const code = await oldVault.open("invite", sealed_code);
      if (code === undefined) {
        continue;
      }
      await trx("invites")
        .where({ code_hash })
        .update({
          code_hash: hashInviteCode({ vault }, code),
          sealed_code: await vault.seal("invite", code),
        });
    }
    return true;
  });
}

async function rewrite(
  trx: Transaction,
  { table, id, column }: SealedColumn,
  change: (sealed: string) => Promise<string>,
): Promise<void> {
  let rows: { id: string | number; sealed: string }[] = [];
  do {
    const last = rows.at(-1);
    const batch = trx(table).whereNotNull(column).orderBy(id).limit(ROWS_AT_ONCE);
    rows = await (last ? batch.where(id, ">", last.id) : batch).select({ id, sealed: column });
    for (const row of rows) {
      await trx(table)
        .where(id, row.id)
        .update(column, await change(row.sealed));
    }
  } while (rows.length > 0);
}
