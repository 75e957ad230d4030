import { randomUUID } from "node:crypto";
import { insertNumbered } from "../../../platform/database/bulk-insert.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import { isPostgres, reserveIds } from "../../../platform/database/dialects.ts";
import type { AccountExport, Core } from "../../core.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import { fromIsoTime } from "../../model/export-fields.ts";
import { parseUsername } from "../../model/username.ts";
import { insertTerms } from "../../services/accounts/search-store.ts";
import { adjustAccountCount } from "../../services/accounts/store.ts";
import { exportedParts, type PortableAccount } from "./portable-account.ts";

/** Returns the `id` of each that went in. One that a rival has just taken is left out. */
export async function insertAccounts(
  core: Core,
  trx: Transaction,
  accounts: PortableAccount[],
): Promise<Map<PortableAccount, number>> {
  const parts = exportedParts(core);
  const ids = await insertRows(trx, accounts, (account) => accountRow(account, parts));
  const stored = [...ids].map(([account, id]) => ({ id, ...account }));

  await insertTerms(trx, stored);
  for (const part of parts) {
    await part.write?.(core, trx, stored);
  }
  await adjustAccountCount(trx, 0, stored.filter(({ state }) => state !== "deleted").length);
  return ids;
}

/** PostgreSQL would keep the plans that it made for empty tables, and read all rows for each batch. */
export async function refreshStatistics({ db, authenticators }: Core): Promise<void> {
  if (isPostgres(db)) {
    const searched = authenticators.flatMap((kind) => (kind.export?.unique ? kind.tables : []));
    await db.raw("analyze ??", [["accounts", ...searched.map(({ name }) => name)]]);
  }
}

/** Each keeps its `userId` where that is free. */
async function insertRows(
  trx: Transaction,
  accounts: PortableAccount[],
  toRow: (account: PortableAccount) => object,
): Promise<Map<PortableAccount, number>> {
  const waiting = new Map(accounts.map((account) => [account.accountID ?? randomUUID(), account]));
  const ids = new Map<PortableAccount, number>();

  async function insert(rows: { uuid: string }[]): Promise<void> {
    for (const { id, uuid } of await insertNumbered(trx, "accounts", rows)) {
      ids.set(waiting.get(uuid) as PortableAccount, id);
      waiting.delete(uuid);
    }
  }

  const numbered = [...waiting].filter(([, { userId }]) => userId !== null);
  await reserveIds(trx, "accounts", Math.max(0, ...numbered.map(([, { userId }]) => userId ?? 0)));
  await insert(
    numbered.map(([uuid, account]) => ({ uuid, id: account.userId, ...toRow(account) })),
  );
  await insert([...waiting].map(([uuid, account]) => ({ uuid, ...toRow(account) })));
  return ids;
}

function accountRow(account: PortableAccount, parts: AccountExport[]): object {
  const email = parseEmailAddress(account.email ?? "");
  const username = parseUsername(account.username ?? "");
  const row = {
    imported_id: account.importedID,
    imported_from: account.importedFrom,
    state: account.state,
    created_at: fromIsoTime(account.created),
    email: email?.text ?? null,
    email_key: email?.key ?? null,
    email_added_at: fromIsoTime(account.emailAdded),
    email_verified_at: fromIsoTime(account.emailVerified),
    mailbox_proved_at: fromIsoTime(account.mailboxProved),
    username: username?.text ?? null,
    username_key: username?.key ?? null,
    name: account.name,
    language: account.language,
    permissions: JSON.stringify(account.permissions),
  };
  return Object.assign(row, ...parts.map((part) => part.columns?.(account)));
}
