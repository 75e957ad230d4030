import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import type { ValueChanges } from "../../model/attribute.ts";
import { writeValues } from "../attributes/store.ts";
import { recordEvent } from "../audit/record-event.ts";

/** Call with the account locked, and the changes checked. The log gets the names, and never the values. */
export async function changeValues(
  core: Core,
  trx: Transaction,
  initiator: Initiator,
  account: Account,
  changes: ValueChanges,
): Promise<void> {
  if (changes.size > 0) {
    await writeValues(trx, account.id, changes);
    const detail = [...changes.keys()].join(", ");
    await recordEvent(core, trx, "profile_changed", initiator, { account, detail });
  }
}
