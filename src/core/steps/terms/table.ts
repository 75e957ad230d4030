import * as z from "zod";
import { toIsoTime } from "../../../platform/clock.ts";
import type { AccountExport, Table } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { byAccount, exportedList, exportedText, exportedTime } from "../../model/export-fields.ts";
import { moveMissingRows } from "../../services/accounts/merge-store.ts";
import type { Acceptance } from "./store.ts";
import { findAcceptances, insertAcceptances } from "./store.ts";

const schema = z.object({
  termsAccepted: exportedList(z.object({ version: exportedText, accepted: exportedTime })),
});

type PortableTerms = z.output<typeof schema>;

export function toPortableAcceptance({
  version,
  acceptedAt,
}: Acceptance): PortableTerms["termsAccepted"][number] {
  return { version, accepted: toIsoTime(acceptedAt) };
}

const acceptancesExport: AccountExport<PortableTerms> = {
  schema,
  async read(core, accounts): Promise<(account: Account) => PortableTerms> {
    const ids = accounts.map(({ id }) => id);
    const acceptancesOf = byAccount(await findAcceptances(core.db, ids), "version");
    return (account) => ({ termsAccepted: acceptancesOf(account).map(toPortableAcceptance) });
  },
  write: (_core, trx, accounts) =>
    insertAcceptances(
      trx,
      accounts.flatMap(({ id: accountId, termsAccepted }) =>
        termsAccepted.map(({ version, accepted }) => ({
          accountId,
          version,
          acceptedAt: Date.parse(accepted),
        })),
      ),
    ),
};

/** It outlasts the audit log, as it is the record of who has agreed to what. */
export const termsAcceptancesTable: Table = {
  name: "terms_acceptances",
  primaryKey: ["account_id", "version"],
  clone: "keep",
  erase: "delete",
  merge: async (_core, _db, pair) => ({
    notes: [],
    apply: (trx) => moveMissingRows(trx, "terms_acceptances", pair, "version"),
  }),
  export: acceptancesExport,
};
