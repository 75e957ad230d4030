import type { Core } from "../../core.ts";
import type { Caller } from "../../model/actor.ts";
import type {
  AccountNotFound,
  LockedOut,
  RateLimited,
  TokenRefusal,
} from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByUuid } from "../../services/accounts/store.ts";
import { hashNewPassword, type PasswordRefusal } from "../../services/hashing/password-policy.ts";
import { changeOwnAccount } from "../../services/permissions/change-account.ts";
import type { SensitiveChangeRefusal } from "../../services/permissions/permissions.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { setPassword } from "./set-password.ts";
import { countWrongPassword, verifyPassword, type WrongPassword } from "./verify-password.ts";

export type ChangePasswordRefusal =
  RateLimited | PasswordRefusal | LockedOut | WrongPassword | AccountNotFound | TokenRefusal;

/** Ends every token of the account but the caller's. */
export async function changePassword(
  core: Core,
  caller: Caller,
  request: { currentPassword: string; newPassword: string },
): Promise<Success | ChangePasswordRefusal> {
  const { currentPassword: password, newPassword } = request;
  const { meta, tokenId } = caller;
  const hashed =
    (await core.rateLimits.count("sign-in", meta)) ?? (await hashNewPassword(core, newPassword));
  if (!hashed.ok) {
    return hashed;
  }
  const check = {
    password,
    meta,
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

/** For a browser that has just signed in, which stands in for the current password. */
export async function choosePassword(
  core: Core,
  caller: Caller,
  password: string,
): Promise<Success | RateLimited | PasswordRefusal | SensitiveChangeRefusal> {
  const hashed =
    (await core.rateLimits.count("sign-in", caller.meta)) ??
    (await hashNewPassword(core, password));
  if (!hashed.ok) {
    return hashed;
  }
  return changeOwnAccount(core, caller, async (trx, account) => {
    await setPassword(core, trx, account, hashed.passwordHash, caller, caller.tokenId);
    return { ok: true as const };
  });
}
