import { toIsoTime } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { toAccount } from "../../services/accounts/store.ts";
import { type ExportedRow, findAccountRows } from "./export-store.ts";
import { type AccountFields, exportedParts, type PortableAccount } from "./portable-account.ts";

const ROWS_AT_ONCE = 500;

/** Every account with its secrets, the deleted included, so that their IDs stay reserved. */
export async function* exportAccounts(core: Core): AsyncGenerator<PortableAccount> {
  let rows: ExportedRow[] = [];
  do {
    rows = await findAccountRows(core.db, rows.at(-1)?.id ?? 0, ROWS_AT_ONCE);
    const accounts = rows.map(toAccount);
    const partsOf = await Promise.all(exportedParts(core).map(({ read }) => read(core, accounts)));
    for (const [index, row] of rows.entries()) {
      const account = accounts[index] as Account;
      yield Object.assign(toFields(row), ...partsOf.map((partOf) => partOf(account)));
    }
  } while (rows.length === ROWS_AT_ONCE);
}

function toFields(row: ExportedRow): AccountFields {
  return {
    foyer: 1,
    accountID: row.uuid,
    userId: row.id,
    importedID: row.imported_id,
    importedFrom: row.imported_from,
    state: row.state,
    created: toIsoTime(row.created_at),
    email: row.email,
    emailAdded: toIsoTime(row.email_added_at),
    emailVerified: toIsoTime(row.email_verified_at),
    mailboxProved: toIsoTime(row.mailbox_proved_at),
    username: row.username,
    name: row.name,
    language: row.language,
    permissions: JSON.parse(row.permissions),
  };
}
