import * as z from "zod";
import { insertMissing } from "../../../platform/database/bulk-insert.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import { type Prepared, prepare } from "../../../platform/database/prepared.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { AccountExport, Table } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { byAccount, exportedText } from "../../model/export-fields.ts";
import { parseUsername } from "../../model/username.ts";
import { moveMissingRows } from "./merge-store.ts";

// Usernames that accounts have given up. They are always noted, so that FOYER_STRICT knows of those
// from before it was turned on. Only a hash is kept, as it outlives a deletion.

export function hashUsernameKey(key: string): string {
  return hashSecret(`username ${key}`);
}

export async function insertFormerUsername(
  trx: Transaction,
  accountId: number,
  username: string,
): Promise<void> {
  const hash = hashUsernameKey(parseUsername(username)?.key ?? username);
  await trx("former_usernames").insert({ hash, account_id: accountId }).onConflict().ignore();
}

export const findFormerHolders: Prepared<{ id: number; hash: string }> = prepare(
  "former-holders",
  "select account_id as id, hash from former_usernames where hash in (?)",
);

const schema = z.object({ formerUsernames: z.array(exportedText).optional() });
type FormerUsernames = z.output<typeof schema>;

const formerUsernamesExport: AccountExport<FormerUsernames> = {
  schema,
  async read(core, accounts): Promise<(account: Account) => FormerUsernames> {
    const rows: { accountId: number; hash: string }[] = await core
      .db("former_usernames")
      .whereIn(
        "account_id",
        accounts.map(({ id }) => id),
      )
      .select("account_id as accountId", "hash");
    const rowsOf = byAccount(rows, "hash");
    return (account) => {
      const hashes = rowsOf(account).map(({ hash }) => hash);
      return hashes.length > 0 ? { formerUsernames: hashes } : {};
    };
  },
  write: (_core, trx, accounts) =>
    insertMissing(
      trx,
      "former_usernames",
      accounts.flatMap(({ id, formerUsernames = [] }) =>
        formerUsernames.map((hash) => ({ hash, account_id: id })),
      ),
    ),
};

export const formerUsernamesTable: Table = {
  name: "former_usernames",
  primaryKey: ["hash", "account_id"],
  clone: "keep",
  erase: "keep",
  merge: async (_core, _db, pair) => ({
    notes: [],
    apply: (trx) => moveMissingRows(trx, "former_usernames", pair, "hash"),
  }),
  export: formerUsernamesExport,
};
