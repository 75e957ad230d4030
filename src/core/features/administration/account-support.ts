import type { Core } from "../../core.ts";
import { deletePasskey, findPasskeys, type Passkey } from "../../methods/passkeys/store.ts";
import { type Account, isUsable } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import { type Rank, withRank } from "../../model/admin-role.ts";
import { ownClient } from "../../model/own-client.ts";
import { type Forbidden, type NotFound, type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import {
  keepAnAuthenticator,
  type LastAuthenticator,
  removeMultiFactorAuthenticators,
} from "../../services/accounts/authenticators.ts";
import { findAccountByUuid, updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { hashNewPassword, type PasswordRefusal } from "../../services/hashing/password-policy.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import { findAccountFor, isOwner } from "../../services/permissions/permissions.ts";
import { deleteFailures } from "../../services/throttle/store.ts";
import { yieldsOnlyAddress } from "../../steps/email-verification/prove-mailbox.ts";
import { setPassword } from "../../steps/password-change/set-password.ts";
import { type EditRefusal, editAsAdministrator } from "../account/edit-account.ts";
import { unblockedState } from "../account/edit-rights.ts";
import { mailReset } from "../password-reset/password-reset.ts";

// What an administrator or the operator does to help an account back in.

export type AdminOutcome<More = never> = Promise<Success | Forbidden | NotFound | More>;

export function unblockAccount(core: Core, actor: Actor, uuid: string): AdminOutcome<EditRefusal> {
  return editAsAdministrator(core, actor, uuid, (account) =>
    account.state === "blocked" ? { state: unblockedState(core, account) } : {},
  );
}

/** Makes it an administrator, an auditor or support, or none of them, in place of what it was. */
export function setRank(
  core: Core,
  actor: Actor,
  uuid: string,
  rank: Rank | undefined,
  basedOn: Partial<Account> = {},
): AdminOutcome<EditRefusal> {
  return editAsAdministrator(core, actor, uuid, (account) => ({
    ...withRank(account, rank),
    basedOn,
  }));
}

export interface IdentifierEdit {
  email?: string | undefined;
  /** About the address that it has afterwards. False takes nothing back. */
  isVerified?: boolean | undefined;
  /** An empty one removes it. */
  username?: string | undefined;
  name?: string | null | undefined;
}

/** Corrects what an account is called and reached by. What is left out stays. */
export function editIdentifiers(
  core: Core,
  actor: Actor,
  uuid: string,
  { email, isVerified = false, username, name }: IdentifierEdit,
  basedOn: Partial<Account> = {},
): ReturnType<typeof editAsAdministrator> {
  return editAsAdministrator(core, actor, uuid, (account) => ({
    name,
    newEmail: email === undefined ? undefined : { typed: email, isVerified, mayBeStale: false },
    verifiesEmail: isVerified || undefined,
    newUsername: username === (account.username ?? "") ? undefined : username,
    basedOn,
  }));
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

export async function listPasskeysOf(
  core: Core,
  actor: Actor,
  uuid: string,
): Promise<Success<{ passkeys: Passkey[] }> | Forbidden | NotFound> {
  const opened = await findAccountFor(core, actor, uuid);
  return opened.ok
    ? { ok: true, passkeys: await findPasskeys(core.db, opened.account.id) }
    : opened;
}

/** Also someone else's last sign-in method, as a thief may have the device. */
export function removePasskeyOf(
  core: Core,
  actor: Actor,
  uuid: string,
  id: string,
): AdminOutcome<LastAuthenticator> {
  return changeAccount(core, actor, { uuid, intent: "help" }, async (trx, account) => {
    const passkey = (await findPasskeys(trx, account.id)).find((one) => one.id === id);
    if (!passkey) {
      return refuse("not_found");
    }
    const refusal = isOwner(actor, uuid) && (await keepAnAuthenticator(core, trx, account, id));
    if (refusal) {
      return refusal;
    }
    await deletePasskey(trx, id);
    await recordEvent(core, trx, "passkey_removed", actor, { account, detail: passkey.name });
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
