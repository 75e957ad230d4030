import type { Core } from "../../core.ts";
import type { Caller } from "../../model/actor.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { parseUsername } from "../../model/username.ts";
import type { Success } from "../../outcome.ts";
import {
  keepAnAuthenticator,
  type LastAuthenticator,
} from "../../services/accounts/authenticators.ts";
import { claimUsername, type UsernameTaken } from "../../services/accounts/availability.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { changeOwnAccount } from "../../services/permissions/change-account.ts";
import type { SensitiveChangeRefusal } from "../../services/permissions/sensitive-change.ts";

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
      ? await claimUsername(core, trx, username, before)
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
