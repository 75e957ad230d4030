import type { Transaction } from "../../../platform/database/database.ts";
import { holdLock } from "../../../platform/database/dialects.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Caller } from "../../model/actor.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { parseUsername, type Username } from "../../model/username.ts";
import type { Success } from "../../outcome.ts";
import {
  keepAnAuthenticator,
  type LastAuthenticator,
} from "../../services/accounts/last-authenticator.ts";
import { findAccountByUsername, updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { changeOwnAccount } from "../../services/permissions/change-account.ts";
import type { SensitiveChangeRefusal } from "../../services/permissions/permissions.ts";

type UsernameTaken = Refused<"username_taken">;

/** If nothing is refused, the name stays free until the transaction ends. */
export async function claimUsername(
  trx: Transaction,
  username: Username,
  wantedBy?: Account,
): Promise<UsernameTaken | undefined> {
  await holdLock(trx, `username ${username.key}`);
  const holder = await findAccountByUsername(trx, username);
  return holder && holder.id !== wantedBy?.id ? refuse("username_taken") : undefined;
}

/** An empty one removes it. */
export async function changeUsername(
  core: Core,
  caller: Caller,
  typed: string,
): Promise<
  Success | SensitiveChangeRefusal | LastAuthenticator | UsernameTaken | Refused<"invalid_username">
> {
  const username = typed.trim() ? parseUsername(typed) : null;
  if (username === undefined) {
    return refuse("invalid_username");
  }
  return changeOwnAccount(core, caller, async (trx, before) => {
    const refusal = username
      ? await claimUsername(trx, username, before)
      : await keepAnAuthenticator(core, trx, { ...before, username });
    if (refusal) {
      return refusal;
    }
    const account = await updateAccount(trx, before, { username }, core.clock.now());
    if (account.username !== before.username) {
      await recordEvent(core, trx, "profile_changed", caller, { account, detail: "username" });
    }
    return { ok: true as const };
  });
}
