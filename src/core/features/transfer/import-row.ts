import type { PortableAccount } from "./portable-account.ts";

export interface SourceRow {
  /** In its file, like "line 3". */
  place: string;
  /** What to call it in a report. */
  label: string | undefined;
  /** What does not come along. */
  notes: string[];
}

export type ImportOutcome =
  | { outcome: "imported"; hasPassword: boolean }
  | { outcome: "existing" | "ignored" }
  | { outcome: "refused"; cause: string };

/** A row of a file: an account, or what has been decided about it already. */
export type ImportRow = SourceRow & ({ account: PortableAccount } | ImportOutcome);

export type ImportResult = SourceRow & ImportOutcome;

export function refused({ place, label }: SourceRow, cause: string): ImportResult {
  return { place, label, notes: [], outcome: "refused", cause };
}
