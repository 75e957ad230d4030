import type { Transaction } from "../../../platform/database/database.ts";
import type { SealPurpose } from "../../../platform/secrets.ts";

interface SealedColumn {
  table: string;
  /** A unique column that a change of the secret leaves as it is. */
  id: string;
  column: string;
}

/** By purpose, so that a new purpose does not compile until it is listed. */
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

type Rewrite = (purpose: SealPurpose, sealed: string) => Promise<string>;

/** Every sealed value but an invite's, whose hash changes with it. */
export async function rewriteSealed(trx: Transaction, rewrite: Rewrite): Promise<void> {
  for (const [purpose, columns] of Object.entries(SEALED_COLUMNS)) {
    for (const column of columns) {
      await rewriteColumn(trx, column, (sealed) => rewrite(purpose as SealPurpose, sealed));
    }
  }
}

async function rewriteColumn(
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
