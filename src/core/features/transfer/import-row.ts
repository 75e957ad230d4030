import type { PortableAccount } from "./portable-account.ts";

export interface SourceRow {
  /** In its file, like "line 3". */
  place: string;
  /** What to call it in a report. */
  label: string | undefined;
  /** What does not come along. */
  notes: string[];
}

export interface AccountEntry extends SourceRow {
  account: PortableAccount;
  /** In place of a hash. It is hashed only once the row is known to be written. */
  clearPassword?: string | undefined;
}

/** What the file had for a password. `old login` is one that the old server is to check. */
export type PasswordKind = "hash" | "clear" | "old login" | "none";

export type ImportOutcome =
  | { outcome: "imported" | "updated"; password: PasswordKind }
  | { outcome: "existing" | "ignored" }
  | { outcome: "refused"; cause: string };

/** A row of a file: an account, or what has been decided about it already. */
export type ImportRow = AccountEntry | ImportResult;

export type ImportResult = SourceRow & ImportOutcome;

export function refused({ place, label }: SourceRow, cause: string): ImportResult {
  return { place, label, notes: [], outcome: "refused", cause };
}
