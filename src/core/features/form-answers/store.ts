import { batched } from "../../../platform/database/batched.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Table } from "../../core.ts";
import { olderThan } from "../../services/retention.ts";

export interface AnswersRow {
  accepted: string | null;
  refused: string | null;
}

interface Claim {
  hash: string;
  duration: number;
  expires: number;
}

// Both statements write in one order, so that two nodes cannot deadlock. Without a `where`, SQLite
// would take `on conflict` for a part of a join.
const claimAll = prepare<AnswersRow & { hash: string }>(
  "claim-forms",
  (sql) => `
    insert into form_answers (hash, claimed_until, expires_at)
    select hash, ${sql.now} + duration, expires
    from ${sql.rows("given", { hash: "text", duration: "bigint", expires: "bigint" })}
    where true order by hash
    on conflict (hash) do update set claimed_until = excluded.claimed_until
      where form_answers.claimed_until <= ${sql.now}
    returning hash, accepted, refused`,
);

/**
 * Undefined while another request has the row. The claim goes by the database's clock, or a node
 * whose own is ahead would take it for lapsed.
 */
export const claimRow: (db: Queries, claim: Claim) => Promise<AnswersRow | undefined> = batched(
  async (db, claims: readonly Claim[]) => {
    const firsts = new Map(claims.toReversed().map((claim) => [claim.hash, claim]));
    const rows = await claimAll(db, JSON.stringify([...firsts.values()]));
    return claims.map((claim) =>
      claim === firsts.get(claim.hash) ? rows.find(({ hash }) => hash === claim.hash) : undefined,
    );
  },
);

export function findRow(db: Queries, hash: string): Promise<AnswersRow | undefined> {
  return db("form_answers").where({ hash }).first("accepted", "refused");
}

interface Saved extends AnswersRow {
  hash: string;
  expires: number;
}

const saveAll = prepare(
  "save-answers",
  (sql) => `
    insert into form_answers (hash, accepted, refused, claimed_until, expires_at)
    select hash, accepted, refused, 0, expires
    from ${sql.rows("given", { hash: "text", accepted: "text", refused: "text", expires: "bigint" })}
    where true order by hash
    on conflict (hash) do update set accepted = excluded.accepted, refused = excluded.refused,
      claimed_until = 0, expires_at = excluded.expires_at`,
);

/** Ends the claim too. */
export const saveRow: (db: Queries, row: Saved) => Promise<void> = batched(
  async (db, rows: readonly Saved[]) => {
    const lasts = new Map(rows.map((row) => [row.hash, row]));
    await saveAll(db, JSON.stringify([...lasts.values()]));
    return rows.map(() => undefined);
  },
);

export async function deleteRow(db: Queries, hash: string): Promise<void> {
  await db("form_answers").where({ hash }).delete();
}

/** Nobody can read a row without the cookie of its browser, or tell whose it is. */
export const formAnswersTable: Table = {
  name: "form_answers",
  primaryKey: ["hash"],
  clone: "empty",
  erase: "keep",
  retention: [olderThan("expires_at", 0)],
};
