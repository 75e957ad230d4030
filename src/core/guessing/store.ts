import type { Queries } from "../../platform/database/database.ts";

/** One account, as tried from one source address. */
export interface Guesser {
  accountId: number;
  source: string;
}

export interface SourceHistory {
  failures: number;
  failedAt: number | null;
  signedInAt: number | null;
}

export async function findSourceHistory(db: Queries, guesser: Guesser): Promise<SourceHistory> {
  const history: SourceHistory | undefined = await db("sign_in_sources")
    .where({ account_id: guesser.accountId, source: guesser.source })
    .first("failures", "failed_at as failedAt", "signed_in_at as signedInAt");
  return history ?? { failures: 0, failedAt: null, signedInAt: null };
}

export async function saveSourceHistory(
  db: Queries,
  guesser: Guesser,
  history: SourceHistory,
): Promise<void> {
  await db("sign_in_sources")
    .insert({
      account_id: guesser.accountId,
      source: guesser.source,
      failures: history.failures,
      failed_at: history.failedAt,
      signed_in_at: history.signedInAt,
    })
    .onConflict(["account_id", "source"])
    .merge();
}

/** When the `nth` most recent failure by a stranger happened, if there are that many. */
export async function findStrangerFailure(
  db: Queries,
  accountId: number,
  nth: number,
): Promise<number | undefined> {
  const row: { failed_at: number } | undefined = await db("stranger_failures")
    .where({ account_id: accountId })
    .orderBy("failed_at", "desc")
    .offset(nth - 1)
    .first("failed_at");
  return row?.failed_at;
}

export async function insertStrangerFailure(
  db: Queries,
  accountId: number,
  failedAt: number,
): Promise<void> {
  await db("stranger_failures").insert({ account_id: accountId, failed_at: failedAt });
}

export async function deleteStrangerFailures(
  db: Queries,
  accountId: number,
  before: number,
): Promise<void> {
  await db("stranger_failures")
    .where({ account_id: accountId })
    .where("failed_at", "<", before)
    .delete();
}
