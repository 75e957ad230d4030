import type { PortableAccount } from "./portable-account.ts";

export interface Row {
  /** In its file, like "line 3". */
  place: string;
  /** What to call it in a report. */
  label: string | undefined;
  /** What does not come along. */
  notes: string[];
}

export type Verdict =
  | { outcome: "imported"; hasPassword: boolean }
  | { outcome: "existing" | "ignored" }
  | { outcome: "refused"; cause: string };

/** A row of a file: an account, or what has been decided about it already. */
export type Entry = Row & ({ account: PortableAccount } | Verdict);

export type Result = Row & Verdict;

export function refused({ place, label }: Row, cause: string): Result {
  return { place, label, notes: [], outcome: "refused", cause };
}
