import type { Queries } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Table } from "../../core.ts";
import { olderThan } from "../../services/retention.ts";

export interface AnswersRow {
  accepted: string | null;
  refused: string | null;
}

const claim = prepare<AnswersRow>(
  "claim-form",
  (sql) => `
    insert into form_answers (hash, claimed_until, expires_at) values (?, ${sql.now} + ?, ?)
    on conflict (hash) do update set claimed_until = excluded.claimed_until
      where form_answers.claimed_until <= ${sql.now}
    returning accepted, refused`,
);

/**
 * Undefined while another request has the row. The claim goes by the database's clock, or a node
 * whose own is ahead would take it for lapsed.
 */
export async function claimRow(
  db: Queries,
  hash: string,
  { duration, expiresAt }: { duration: number; expiresAt: number },
): Promise<AnswersRow | undefined> {
  return (await claim(db, hash, duration, expiresAt))[0];
}

export function findRow(db: Queries, hash: string): Promise<AnswersRow | undefined> {
  return db("form_answers").where({ hash }).first("accepted", "refused");
}

const save = prepare(
  "save-answers",
  `insert into form_answers (hash, accepted, refused, claimed_until, expires_at) values (?, ?, ?, 0, ?)
   on conflict (hash) do update set accepted = excluded.accepted, refused = excluded.refused,
     claimed_until = 0, expires_at = excluded.expires_at`,
);

/** Ends the claim too. */
export async function saveRow(
  db: Queries,
  hash: string,
  { accepted, refused }: AnswersRow,
  expiresAt: number,
): Promise<void> {
  await save(db, hash, accepted, refused, expiresAt);
}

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
