import type { Core } from "../../core.ts";
import { isUsable } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import { ownClient } from "../../model/own-client.ts";
import { type Forbidden, type NotFound, type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { removeMultiFactorAuthenticators } from "../../services/accounts/authenticators.ts";
import { findAccountByUuid, updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { hashNewPassword, type PasswordRefusal } from "../../services/hashing/password-policy.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import { deleteFailures } from "../../services/throttle/store.ts";
import { stateWithEmail } from "../../steps/email-verification/email-verification.ts";
import { yieldsOnlyAddress } from "../../steps/email-verification/prove-mailbox.ts";
import { setPassword } from "../../steps/password-change/set-password.ts";
import { type EditRefusal, editAccount } from "../account/edit-account.ts";
import { mailReset } from "../password-reset/password-reset.ts";

// What an administrator or the operator does to help an account back in.

export type AdminOutcome<More = never> = Promise<Success | Forbidden | NotFound | More>;

/** An address that was not verified before the block is not verified after it. */
export function unblockAccount(core: Core, actor: Actor, uuid: string): AdminOutcome<EditRefusal> {
  return editAccount(core, actor, uuid, ({ state, email, emailProof }) => {
    const unblocked = email === null ? "active" : stateWithEmail(core, emailProof);
    return state === "blocked" ? { state: unblocked } : {};
  });
}

/** Ends every wait after wrong guesses, and the lock on recovery. */
export function clearLockOut(core: Core, actor: Actor, uuid: string): AdminOutcome {
  return changeAccount(core, actor, { uuid, intent: "help" }, async (trx, account) => {
    await deleteFailures(trx, account.id);
    await updateAccount(trx, account, { recoveryMisses: 0 }, core.clock.now());
    await recordEvent(core, trx, "account_unlocked", actor, { account });
    return { ok: true as const };
  });
}

export type SendResetRefusal = Refused<"no_email" | "address_unproved" | "account_blocked">;

export function sendPasswordReset(
  core: Core,
  actor: Actor,
  uuid: string,
): AdminOutcome<SendResetRefusal> {
  return changeAccount(core, actor, { uuid, intent: "help" }, async (trx, account) => {
    if (account.email === null) {
      return refuse("no_email");
    }
    if (yieldsOnlyAddress(core, account)) {
      return refuse("address_unproved");
    }
    if (!isUsable(account)) {
      return refuse("account_blocked");
    }
    await mailReset(core, trx, account, { client: ownClient(core.settings) }, actor);
    return { ok: true as const };
  });
}

export async function replacePassword(
  core: Core,
  actor: Actor,
  uuid: string,
  password: string,
): AdminOutcome<PasswordRefusal> {
  const owner = (await findAccountByUuid(core.db, uuid)) ?? {};
  const hashed = await hashNewPassword(core, core.db, password, owner);
  if (!hashed.ok) {
    return hashed;
  }
  return changeAccount(core, actor, { uuid }, async (trx, account) => {
    await setPassword(core, trx, account, hashed.passwordHash, actor);
    return { ok: true as const };
  });
}

/** For someone who has lost the device that held them. */
export function removeAllPasskeys(core: Core, actor: Actor, uuid: string): AdminOutcome {
  return changeAccount(core, actor, { uuid }, async (trx, account) => {
    if (await removeMultiFactorAuthenticators(core, trx, account)) {
      await recordEvent(core, trx, "passkey_removed", actor, { account, detail: "all" });
    }
    return { ok: true as const };
  });
}
