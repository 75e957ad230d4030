import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { databaseTime } from "../../../platform/database/database-time.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { type Fields, selection } from "../../../platform/database/sql.ts";

// A refresh token's successors are the refresh tokens that were issued for it.

/** gorb and OpenID Connect keep theirs in different tables. */
const COLUMNS = {
  tokens: { key: "id", usedAt: "rotated_at" },
  openid_records: { key: "hash", usedAt: "consumed_at" },
};

export interface RefreshHistory {
  isUsed: boolean;
  successors: number;
  usedSuccessors: number;
  /** The longest time between its issue and that of a used token with the same predecessor. */
  gapToUsedSibling: number;
}

/** As `historyFields` reads it. Null for a row that is gone. */
export type HistoryRow = {
  usedAt: number | null;
  successors: number;
  usedSuccessors: number;
  gap: number | null;
} | null;

/** Of the row `own`. They are read in one statement, which never sees half of a rival's refresh. */
export function historyFields(table: keyof typeof COLUMNS): Fields {
  const { key, usedAt } = COLUMNS[table];
  const successors = `from ${table} as next where next.predecessor = cast(own.${key} as text)`;
  return {
    usedAt: `own.${usedAt}`,
    successors: `(select count(*) ${successors})`,
    usedSuccessors: `(select count(next.${usedAt}) ${successors})`,
    gap: `(select max(abs(sibling.succeeded_at - own.succeeded_at)) from ${table} as sibling
      where sibling.predecessor = own.predecessor and sibling.${usedAt} is not null)`,
  };
}

export function toHistory(row: HistoryRow | undefined): RefreshHistory {
  return {
    isUsed: row?.usedAt !== null,
    successors: row?.successors ?? 0,
    usedSuccessors: row?.usedSuccessors ?? 0,
    gapToUsedSibling: row?.gap ?? 0,
  };
}

const selectHistory = prepare<HistoryRow>(
  "refresh-history",
  `select ${selection(historyFields("tokens"))} from tokens as own where own.id = ?`,
);

export async function findRefreshHistory(db: Queries, tokenId: string): Promise<RefreshHistory> {
  return toHistory((await selectHistory(db, tokenId))[0]);
}

/** Call in the transaction that marks the one as used and inserts the other. */
export async function linkSuccessor(
  trx: Transaction,
  id: string,
  successorId: string,
): Promise<void> {
  await trx("tokens")
    .where({ id: successorId })
    .update({ predecessor: id, succeeded_at: databaseTime(trx) });
}
