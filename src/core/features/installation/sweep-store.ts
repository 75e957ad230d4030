import type { Knex } from "knex";
import { DAY, HOUR } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { ONE_TIME_LIFETIMES } from "../../model/token.ts";

/** Rows that no rule reads any more. */
export interface RetentionRule {
  table: string;
  key: string[];
  narrow(rows: Knex.QueryBuilder, now: number): void;
}

/** For this long a dead token or link is still told from one that never was. */
const KEPT_AFTER_END = 7 * DAY;

const LONGEST_CHANGE = ONE_TIME_LIFETIMES["confirm-email"] + ONE_TIME_LIFETIMES["undo-email"];

const older =
  (column: string, age: number): RetentionRule["narrow"] =>
  (rows, now) =>
    void rows.where(column, "<", now - age);

export const LITTER: RetentionRule[] = [
  { table: "tokens", key: ["id"], narrow: older("ended_at", KEPT_AFTER_END) },
  {
    table: "tokens",
    key: ["id"],
    // An expired access token still stands for its device while its family lives.
    narrow: (rows, now) =>
      void rows
        .where("expires_at", "<", now - KEPT_AFTER_END)
        .whereRaw("coalesce(family_ends_at, expires_at) < ?", [now - KEPT_AFTER_END]),
  },
  {
    table: "sign_in_sources",
    key: ["account_id", "source"],
    narrow: (rows, now) =>
      void rows
        .where("signed_in_at", "<", now - 365 * DAY)
        .whereRaw("coalesce(failed_at, signed_in_at) < ?", [now - DAY]),
  },
  {
    table: "sign_in_sources",
    key: ["account_id", "source"],
    narrow: (rows, now) => void rows.whereNull("signed_in_at").where("failed_at", "<", now - DAY),
  },
  { table: "stranger_failures", key: ["id"], narrow: older("failed_at", HOUR) },
  {
    table: "email_changes",
    key: ["id"],
    narrow: older("requested_at", LONGEST_CHANGE + KEPT_AFTER_END),
  },
  // An expired step still tells which app to lead the visitor back to.
  { table: "social_steps", key: ["hash"], narrow: older("expires_at", DAY) },
  { table: "spent_challenges", key: ["hash"], narrow: older("expires_at", HOUR) },
  // An expired device code is still told from an unknown one.
  { table: "openid_records", key: ["hash"], narrow: older("expires_at", HOUR) },
  { table: "setup_keys", key: ["hash"], narrow: older("expires_at", 0) },
  { table: "daily_counts", key: ["day", "kind"], narrow: older("day", 30 * DAY) },
  { table: "mail_quotas", key: ["hash"], narrow: older("resets_at", 0) },
  {
    table: "outbox",
    key: ["id"],
    narrow: (rows, now) => void rows.whereNull("due_at").where("created_at", "<", now - 30 * DAY),
  },
  {
    table: "invites",
    key: ["code_hash"],
    narrow: (rows, now) => void rows.whereNull("used_at").where("expires_at", "<", now),
  },
];

/** Webhooks for a URL that is no longer in the settings. */
export function unclaimedMessages(queues: string[]): RetentionRule {
  return {
    table: "outbox",
    key: ["id"],
    narrow: (rows, now) =>
      void rows.whereNotIn("kind", queues).where("created_at", "<", now - 30 * DAY),
  };
}

export function oldEvents(retention: number): RetentionRule {
  return { table: "audit_events", key: ["id"], narrow: older("at", retention) };
}

/** Returns how many it deleted. */
export function deleteBatch(
  db: Queries,
  rule: RetentionRule,
  now: number,
  limit: number,
): Promise<number> {
  const batch = db(rule.table).select(rule.key).limit(limit);
  rule.narrow(batch, now);
  const expired = db(rule.table).whereIn(rule.key, batch);
  // Again, for a row that came back into use while this waited for it.
  rule.narrow(expired, now);
  return expired.delete();
}
