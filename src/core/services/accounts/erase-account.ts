import type { Transaction } from "../../../platform/database/database.ts";
import { noteErasure } from "../../../platform/database/erasure.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import type { MergePair } from "../../model/merge.ts";
import { recordEvent } from "../audit/record-event.ts";
import { noteForLogouts } from "../outbox/queue-logout.ts";
import { removeAuthenticators } from "./authenticators.ts";
import { type AccountChanges, deleteRowsOf, updateAccount } from "./store.ts";

const ERASED: AccountChanges = {
  state: "deleted",
  email: null,
  emailProof: "none",
  username: null,
  name: null,
  permissions: [],
};

/** Frees its identifiers. Only the IDs stay, so that they never come to mean someone else. */
export async function eraseAccount(
  core: Core,
  trx: Transaction,
  before: Account,
  initiator: Initiator,
): Promise<Account> {
  const account = await emptyAccount(core, trx, before);
  await recordEvent(core, trx, "account_deleted", initiator, { account });
  // Last, as that event has the address of whoever asked.
  await eraseRows(core, trx, before);
  return account;
}

/**
 * Erases what a merge has left of `from`. No webhook calls it deleted, as an app would then throw away
 * the data that it is meant to move.
 */
export async function eraseMergedAccount(
  core: Core,
  trx: Transaction,
  { from, into }: MergePair,
  initiator: Initiator,
): Promise<void> {
  const account = await emptyAccount(core, trx, from);
  await noteForLogouts(core, trx, "account_deleted", account);
  await eraseRows(core, trx, from);
  // Last, as erasing takes the details off its events.
  await recordEvent(core, trx, "account_merged_away", initiator, { account, detail: into.uuid });
}

async function emptyAccount(core: Core, trx: Transaction, before: Account): Promise<Account> {
  noteErasure(trx);
  await removeAuthenticators(core, trx, before);
  const importedID = before.importedID && erasedForm(before.importedID);
  return updateAccount(trx, before, { ...ERASED, importedID }, core.clock.now());
}

async function eraseRows(core: Core, trx: Transaction, before: Account): Promise<void> {
  for (const { name, erase } of core.tables) {
    if (erase !== "keep") {
      await (erase === "delete" ? deleteRowsOf(trx, name, before) : erase(trx, before));
    }
  }
}

/** What is left of an imported ID after a deletion: enough that no import brings the person back. */
export function erasedForm(importedID: string): string {
  return hashSecret(importedID);
}
