import { bulkInsert } from "../../../platform/database/bulk-insert.ts";
import type { Reader, Transaction } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Table } from "../../core.ts";
import { type Searchable, termsOf } from "./search-terms.ts";

/** No search reads more terms than this for one word, however many accounts there are. */
const MAX_CANDIDATES = 5000;

export async function insertTerms(trx: Transaction, accounts: Searchable[]): Promise<void> {
  const rows = accounts.flatMap((account) =>
    termsOf(account).map((term) => ({ term, account_id: account.id })),
  );
  await bulkInsert(trx, "search_terms", rows);
}

export async function replaceTerms(trx: Transaction, account: Searchable): Promise<void> {
  await trx("search_terms").where({ account_id: account.id }).delete();
  await insertTerms(trx, [account]);
}

export interface Matches {
  accountIds: number[];
  /** Whether every word is so common that accounts may be missing. */
  isPartial: boolean;
}

const selectCandidates = prepare<{ id: number }>(
  "search-candidates",
  `select account_id as id from search_terms where term between ? and ?
   order by term limit ${MAX_CANDIDATES}`,
);

// With `substr`, no database can choose to read the whole range of a common prefix instead.
const selectHaving = prepare<{ id: number }>(
  "search-having",
  `select distinct account_id as id from search_terms
   where account_id in (?) and substr(term, 1, ?) = ?`,
);

/** The accounts that have a term for each prefix. Starts from the rarest. */
export async function findMatches(db: Reader, prefixes: string[]): Promise<Matches> {
  const words = await Promise.all(
    prefixes.map(async (prefix) => {
      const rows = await selectCandidates(db, prefix, `${prefix}\u{10FFFF}`);
      return { prefix, rows, isCutOff: rows.length === MAX_CANDIDATES };
    }),
  );
  const [rarest, ...others] = words.toSorted((one, other) => one.rows.length - other.rows.length);

  let accountIds = [...new Set(rarest?.rows.map(({ id }) => id))];
  for (const { prefix, rows, isCutOff } of others) {
    const having = isCutOff ? await selectHaving(db, accountIds, [...prefix].length, prefix) : rows;
    const ids = new Set(having.map(({ id }) => id));
    accountIds = accountIds.filter((id) => ids.has(id));
  }
  return { accountIds, isPartial: rarest?.isCutOff ?? false };
}

async function rebuildTerms(trx: Transaction): Promise<void> {
  await trx("search_terms").delete();
  let accounts: Searchable[] = [];
  do {
    accounts = await trx("accounts")
      .where("id", ">", accounts.at(-1)?.id ?? 0)
      .orderBy("id")
      .limit(2000)
      .select("id", "email", "username", "name");
    await insertTerms(trx, accounts);
  } while (accounts.length > 0);
}

export const searchTermsTable: Table = {
  name: "search_terms",
  primaryKey: ["term", "account_id"],
  clone: "keep",
  scrub: rebuildTerms,
  erase: "delete",
  merge: "erase",
};
