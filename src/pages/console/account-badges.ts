import type { Account, AccountState } from "../../core/model/account.ts";
import { type Rank, rankOf } from "../../core/model/admin-role.ts";

interface Badge {
  label: string;
  tone?: "good" | "warn" | "bad";
}

const STATES: Record<AccountState, Badge> = {
  active: { label: "Active", tone: "good" },
  inactive: { label: "Unverified", tone: "warn" },
  blocked: { label: "Blocked", tone: "bad" },
  deleted: { label: "Deleted" },
};

export const RANK_LABELS: Record<Rank, string> = {
  auditor: "Auditor",
  support: "Support",
  administrator: "Administrator",
};

/** Its state, and its role if it has one. */
export function badgesOf(account: Account): Badge[] {
  const rank = rankOf(account);
  return [STATES[account.state], ...(rank ? [{ label: RANK_LABELS[rank] }] : [])];
}
