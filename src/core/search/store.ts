import type { Knex } from "knex";
import type { Queries, Transaction } from "../../platform/database/database.ts";
import { type Searchable, termsOf } from "./terms.ts";

/** No search reads more terms than this for one word, however many accounts there are. */
const MAX_CANDIDATES = 5000;

export async function insertTerms(trx: Transaction, accounts: Searchable[]): Promise<void> {
  const rows = accounts.flatMap((account) =>
    termsOf(account).map((term) => ({ term, account_id: account.id })),
  );
  await trx.batchInsert("search_terms", rows, 400).transacting(trx);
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

/** The accounts that have a term for each prefix. Starts from the rarest. */
export async function findMatches(db: Queries, prefixes: string[]): Promise<Matches> {
  const lists: number[][] = await Promise.all(
    prefixes.map((prefix) =>
      beginningWith(db, prefix).orderBy("term").limit(MAX_CANDIDATES).pluck("account_id"),
    ),
  );
  const [rarest = [], ...others] = lists.toSorted((one, other) => one.length - other.length);
  let accountIds = [...new Set(rarest)];
  for (const list of others) {
    const having = new Set(
      list.length < MAX_CANDIDATES
        ? list
        : await narrow(db, accountIds, prefixes[lists.indexOf(list)]),
    );
    accountIds = accountIds.filter((id) => having.has(id));
  }
  return { accountIds, isPartial: rarest.length === MAX_CANDIDATES };
}

/** Compares here, so that no database reads the whole range of a common prefix instead. */
async function narrow(db: Queries, accountIds: number[], prefix = ""): Promise<number[]> {
  const rows: { term: string; account_id: number }[] = await db("search_terms").whereIn(
    "account_id",
    accountIds,
  );
  return rows.filter(({ term }) => term.startsWith(prefix)).map((row) => row.account_id);
}

function beginningWith(db: Queries, prefix: string): Knex.QueryBuilder {
  return db("search_terms").whereBetween("term", [prefix, `${prefix}\u{10FFFF}`]);
}
