import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Table } from "../../core.ts";
import type { AccountState, EmailProof } from "../../model/account.ts";
import { storedAddress } from "../../model/email-address.ts";
import { KEPT_AFTER_END, ONE_TIME_LIFETIMES } from "../../model/token.ts";
import { olderThan } from "../../services/retention.ts";

/** A change, with what it takes to undo it. */
export interface EmailChange {
  /** Tells earlier from later, which the clocks of several nodes cannot. */
  id: number;
  oldEmail: string | null;
  oldProof: EmailProof;
  oldState: AccountState;
  newEmail: string;
  confirmLinkId: string;
  undoLinkId: string | null;
  requestedAt: number;
  confirmedAt: number | null;
}

export async function insertChange(
  trx: Transaction,
  accountId: number,
  change: Omit<EmailChange, "id" | "confirmedAt">,
): Promise<void> {
  await trx("email_changes").insert({
    account_id: accountId,
    old_email: change.oldEmail,
    // It reserves the address, for an undo.
    old_email_key: change.undoLinkId && change.oldEmail && storedAddress(change.oldEmail).key,
    old_proof: change.oldProof,
    old_state: change.oldState,
    new_email: change.newEmail,
    confirm_link_id: change.confirmLinkId,
    undo_link_id: change.undoLinkId,
    requested_at: change.requestedAt,
  });
}

/** Oldest first. */
export function findChanges(db: Queries, accountId: number): Promise<EmailChange[]> {
  return db("email_changes").where({ account_id: accountId }).orderBy("id").select({
    id: "id",
    oldEmail: "old_email",
    oldProof: "old_proof",
    oldState: "old_state",
    newEmail: "new_email",
    confirmLinkId: "confirm_link_id",
    undoLinkId: "undo_link_id",
    requestedAt: "requested_at",
    confirmedAt: "confirmed_at",
  });
}

export async function markChangeConfirmed(
  trx: Transaction,
  id: number,
  old: Pick<EmailChange, "oldProof" | "oldState">,
  now: number,
): Promise<void> {
  await trx("email_changes")
    .where({ id })
    .update({ confirmed_at: now, old_proof: old.oldProof, old_state: old.oldState });
}

export async function deleteChangesFrom(
  trx: Transaction,
  accountId: number,
  firstId: number,
): Promise<void> {
  await trx("email_changes").where({ account_id: accountId }).where("id", ">=", firstId).delete();
}

const LONGEST_CHANGE = ONE_TIME_LIFETIMES["confirm-email"] + ONE_TIME_LIFETIMES["undo-email"];

export const emailChangesTable: Table = {
  name: "email_changes",
  primaryKey: ["id"],
  clone: "empty",
  erase: "delete",
  merge: "erase",
  retention: [olderThan("requested_at", LONGEST_CHANGE + KEPT_AFTER_END)],
};
