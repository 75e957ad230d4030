import type { Transaction } from "../../platform/database/database.ts";
import type { Account } from "./account.ts";

/** `from` ends, and `into` lives on. */
export interface MergePair {
  from: Account;
  into: Account;
}

/** One line of a merge's preview. An `obstacle` refuses the merge, and says how to get past it. */
export interface MergeNote {
  fate: "moves" | "dropped" | "warning" | "obstacle";
  /** For programs, so it never changes: `passkey`, `group` and so on. */
  kind: string;
  /** For an administrator, in English and without secrets. */
  text: string;
}

/** What a merge does about one kind of thing. The preview shows the notes, and the merge applies. */
export interface MergePart {
  notes: MergeNote[];
  /** Runs with both accounts locked since the part was planned, and before `from` is erased. */
  apply?(trx: Transaction): Promise<unknown>;
}

export function mergeNote(fate: MergeNote["fate"], kind: string, text: string): MergeNote {
  return { fate, kind, text };
}
