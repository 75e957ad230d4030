import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type Actor, type Caller, ownRequestOf } from "../../model/actor.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { parseUsername, type Username } from "../../model/username.ts";
import type { Success } from "../../outcome.ts";
import {
  keepAnAuthenticator,
  type LastAuthenticator,
} from "../../services/accounts/authenticators.ts";
import { claimUsername, type UsernameTaken } from "../../services/accounts/availability.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { notifyOwner } from "../../services/mail/notify-owner.ts";
import { changeOwnAccount } from "../../services/permissions/change-account.ts";
import type { SensitiveChangeRefusal } from "../../services/permissions/sensitive-change.ts";

export type UsernameRefusal = LastAuthenticator | UsernameTaken | Refused<"invalid_username">;

/** An empty one removes it. */
export function changeUsername(
  core: Core,
  caller: Caller,
  typed: string,
): Promise<Success | SensitiveChangeRefusal | UsernameRefusal> {
  return changeOwnAccount(core, caller, async (trx, account) => {
    const claimed = await claimTypedUsername(core, trx, account, typed);
    if (claimed.ok) {
      await setUsername(core, trx, caller, account, claimed.username);
    }
    return claimed;
  });
}

/** Call with the account locked, and before an address is claimed. */
export async function claimTypedUsername(
  core: Core,
  trx: Transaction,
  account: Account,
  typed: string,
): Promise<Success<{ username: Username | null }> | UsernameRefusal> {
  const username = typed.trim() ? parseUsername(typed) : null;
  if (username === undefined) {
    return refuse("invalid_username");
  }
  const refusal = username
    ? await claimUsername(core, trx, username, account)
    : account.username !== null && (await keepAnAuthenticator(core, trx, { ...account, username }));
  return refusal || { ok: true, username };
}

/** Returns the account as it is afterwards. */
export async function setUsername(
  core: Core,
  trx: Transaction,
  actor: Actor,
  before: Account,
  username: Username | null,
): Promise<Account> {
  const account = await updateAccount(trx, before, { username }, core.clock.now());
  if (account.username !== before.username) {
    await recordEvent(core, trx, "profile_changed", actor, { account, detail: "username" });
    // They may be signing in with the old one.
    if (before.username !== null && !ownRequestOf(actor, account)) {
      await notifyOwner(core, trx, account, actor, {
        kind: "changedByAdmin",
        change: "profile_changed",
      });
    }
  }
  return account;
}
