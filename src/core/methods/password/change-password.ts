import type { Core } from "../../core.ts";
import type { Caller } from "../../model/actor.ts";
import type { RateLimited, Refused, TokenRefusal } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByUuid } from "../../services/accounts/store.ts";
import { hashNewPassword, type PasswordRefusal } from "../../services/hashing/password-policy.ts";
import { changeOwnAccount } from "../../services/permissions/change-account.ts";
import { checkWritable } from "../../services/permissions/permissions.ts";
import type { SensitiveChangeRefusal } from "../../services/permissions/sensitive-change.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { setPassword } from "../../steps/password-change/set-password.ts";
import {
  confirmPassword,
  countWrongPassword,
  type NoVerdict,
  verifyPassword,
  type WrongPassword,
} from "./verify-password.ts";

export type ChangePasswordRefusal =
  | RateLimited
  | PasswordRefusal
  | NoVerdict
  | WrongPassword
  | TokenRefusal
  | Refused<"read_only_token">;

/** Ends every token of the account but the caller's. */
export async function changePassword(
  core: Core,
  caller: Caller,
  request: { currentPassword: string; newPassword: string },
): Promise<Success | ChangePasswordRefusal> {
  const { currentPassword: password, newPassword } = request;
  const { meta, tokenId } = caller;
  const hashed =
    checkWritable(caller) ??
    (await core.rateLimits.count("sign-in", meta)) ??
    (await hashNewPassword(core, core.db, newPassword, caller.account));
  if (!hashed.ok) {
    return hashed;
  }
  const check = {
    password,
    guesser: caller,
    findAccount: () => findAccountByUuid(core.db, caller.account.uuid),
  };

  return verifyPassword(core, check, async (trx, account, isRight) => {
    if (!isRight) {
      return countWrongPassword(core, trx, account, caller);
    }
    const stillSignedIn = await lockSession(core, trx, tokenId);
    if (stillSignedIn.ok) {
      await setPassword(core, trx, account, hashed.passwordHash, caller, tokenId);
    }
    return stillSignedIn;
  });
}

/** Under FOYER_STRICT, only a sign-in with the current password stands in for typing that. */
export function needsCurrentPassword({ settings }: Core, { account, methods }: Session): boolean {
  return settings.isStrict && account.passwordHash !== null && methods[0] !== "password";
}

/** For a browser that has just signed in, which stands in for the current password. */
export async function choosePassword(
  core: Core,
  caller: Caller,
  { password, currentPassword }: { password: string; currentPassword: string },
): Promise<Success | ChangePasswordRefusal | SensitiveChangeRefusal> {
  const hashed =
    (await core.rateLimits.count("sign-in", caller.meta)) ??
    (await hashNewPassword(core, core.db, password, caller.account));
  if (!hashed.ok) {
    return hashed;
  }
  const confirmed =
    needsCurrentPassword(core, caller) &&
    (await confirmPassword(core, caller.account, caller, currentPassword));
  if (confirmed && !confirmed.ok) {
    return confirmed;
  }
  return changeOwnAccount(core, caller, async (trx, account) => {
    await setPassword(core, trx, account, hashed.passwordHash, caller, caller.tokenId);
    return { ok: true as const };
  });
}
