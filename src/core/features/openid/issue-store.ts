import { batched } from "../../../platform/database/batched.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Sql } from "../../../platform/database/sql.ts";
import type { ReadAheadPart } from "../../core.ts";
import {
  type HistoryRow,
  historyFields,
  type RefreshHistory,
  toHistory,
} from "../../services/tokens/successor-store.ts";
import type { StoredRecord } from "./store.ts";

// Each use of a grant's code or refresh token takes the next turn of that grant. No turn can be taken
// twice, so of two who have read the same history, only one gets to write.

export interface Standing extends RefreshHistory {
  lastTurn: number;
}

type StandingRow = (HistoryRow & { lastTurn: number | null }) | null;

const standingOf = (sql: Sql, grantId: string, hash: string): string =>
  sql.object(
    {
      ...historyFields("openid_records"),
      lastTurn: `(select max(turns.turn) from openid_records as turns
        where turns.grant_id = ${grantId} and turns.turn is not null)`,
    },
    `from openid_records as own where own.hash = ${hash}`,
  );

const selectStanding = prepare<{ json: string | null }>(
  "record-standing",
  (sql) => `select ${standingOf(sql, "?", "?")} as json`,
);

function toStanding(row: StandingRow): Standing {
  return { ...toHistory(row), lastTurn: row?.lastTurn ?? 0 };
}

export const findStanding: Lookup<[grantId: string, hash: string], Standing> = lookup(
  async (db, grantId, hash) => {
    const [row] = await selectStanding(db, grantId, hash);
    return toStanding(JSON.parse(row?.json ?? "null"));
  },
);

export const STANDING: ReadAheadPart<StandingRow> = {
  select: (sql) => standingOf(sql, "tokens.id", "asked_redeemable"),
  prime(db, read, grant, { redeemable }): void {
    if (grant && redeemable) {
      findStanding.prime(db, [grant.id, redeemable], () => toStanding(read()));
    }
  },
};

/** A new record, or with `consumedAt` the one that the others were issued for. */
export interface IssuedRow extends Omit<StoredRecord, "userCodeHash"> {
  consumedAt?: number;
  predecessor?: string;
  turn?: number;
}

const GIVEN = {
  hash: "text",
  sealed_payload: "text",
  expires_at: "bigint",
  grant_id: "uuid",
  consumed_at: "bigint",
  predecessor: "text",
  turn: "bigint",
} as const;

// Without the `where`, SQLite would take `on conflict` for a part of a join.
const insertRows = prepare(
  "issue-records",
  (sql) => `
    insert into openid_records (${Object.keys(GIVEN)}, succeeded_at)
    select ${Object.keys(GIVEN)}, case when predecessor is not null then ${sql.now} end
    from ${sql.rows("given", GIVEN)} where true
    on conflict (hash) do update
      set consumed_at = coalesce(openid_records.consumed_at, excluded.consumed_at)`,
);

/** All of one request's rows or none. Fails with a duplicate key if their turn is taken. */
export const insertIssued: (db: Queries, rows: IssuedRow[]) => Promise<void> = batched(
  async (db, requests: readonly IssuedRow[][]) => {
    // In one order on every node, so that two batches do not deadlock.
    const rows = requests
      .flat()
      .sort((one, other) => (one.grantId ?? "").localeCompare(other.grantId ?? ""));
    await insertRows(db, JSON.stringify(rows.map(toGiven)));
    return requests.map(() => undefined);
  },
);

function toGiven(row: IssuedRow): Record<keyof typeof GIVEN, unknown> {
  return {
    hash: row.hash,
    sealed_payload: row.sealedPayload,
    expires_at: row.expiresAt,
    grant_id: row.grantId,
    consumed_at: row.consumedAt,
    predecessor: row.predecessor,
    turn: row.turn,
  };
}
