import type { Transaction } from "../../../../platform/database/database.ts";
import type { Core } from "../../../core.ts";
import { type Account, isVerified, labelOf } from "../../../model/account.ts";
import type { Actor } from "../../../model/actor.ts";
import { maskAddress } from "../../../model/email-address.ts";
import type { MergePair } from "../../../model/merge.ts";
import { recordEvent } from "../../../services/audit/record-event.ts";
import { findGroupNames } from "../../../services/groups/member-store.ts";
import { notifyOwner } from "../../../services/mail/notify-owner.ts";

/** One mail to each address that the two had. Call before `from` is erased. */
export async function tellOwners(
  core: Core,
  trx: Transaction,
  actor: Actor,
  before: MergePair,
  after: MergePair,
): Promise<void> {
  for (const reader of [after.from, after.into]) {
    // The reader of an unverified address may be a stranger to the other.
    const nameOf = (account: Account): string =>
      account.email === null || account.email === reader.email || isVerified(reader)
        ? labelOf(account)
        : maskAddress(account.email);
    // Where the address has moved, it would else stand for both.
    const hasMoved = labelOf(before.from) === labelOf(after.into);
    const from = hasMoved ? before.from.uuid : nameOf(before.from);
    await notifyOwner(core, trx, reader, actor, { kind: "merged", from, into: nameOf(after.into) });
  }
}

/** What `account` has gained is logged as any change is, so that no reader of events has to know merges. */
export async function recordMerge(
  core: Core,
  trx: Transaction,
  actor: Actor,
  { from, into: before }: MergePair,
  account: Account,
  groupsBefore: string[],
): Promise<void> {
  const merged = { account, mergedFrom: from, detail: from.uuid };
  await recordEvent(core, trx, "account_merged", actor, merged);

  if (account.email !== before.email) {
    await recordEvent(core, trx, "email_added", actor, { account, detail: labelOf(account) });
  }
  if (account.name !== before.name || account.username !== before.username) {
    await recordEvent(core, trx, "profile_changed", actor, { account });
  }
  if (account.permissions.length !== before.permissions.length) {
    const detail = account.permissions.join(" ");
    await recordEvent(core, trx, "permissions_changed", actor, { account, detail });
  }
  for (const name of await findGroupNames(trx, account.id)) {
    if (!groupsBefore.includes(name)) {
      await recordEvent(core, trx, "group_joined", actor, { account, detail: name });
    }
  }
}
