import { findAccountByUuid } from "../accounts/store.ts";
import type { Core } from "../core.ts";
import type { LockedOut } from "../guessing/guessing.ts";
import type { Success } from "../outcome.ts";
import type { RateLimited } from "../rate-limits/rate-limits.ts";
import { lockSession, type Session, type TokenRefusal } from "../tokens/authenticate.ts";
import type { Visitor } from "../visitors/visitor.ts";
import type { PasswordRefusal } from "./policy.ts";
import { hashNewPassword, setPassword } from "./set-password.ts";
import {
  type AccountNotFound,
  countWrongPassword,
  tryPassword,
  type WrongPassword,
} from "./try-password.ts";

export type ChangePasswordRefusal =
  RateLimited | PasswordRefusal | LockedOut | WrongPassword | AccountNotFound | TokenRefusal;

/** Ends every token of the account but the caller's. */
export async function changePassword(
  core: Core,
  session: Session,
  request: { currentPassword: string; newPassword: string; visitor: Visitor },
): Promise<Success | ChangePasswordRefusal> {
  const { currentPassword: password, newPassword, visitor } = request;
  const hashed =
    (await core.rateLimits.count("sign-in", visitor)) ?? (await hashNewPassword(core, newPassword));
  if (!hashed.ok) {
    return hashed;
  }
  const trial = {
    password,
    visitor,
    findAccount: () => findAccountByUuid(core.db, session.account.uuid),
  };

  return tryPassword(core, trial, async (trx, account, isRight) => {
    if (!isRight) {
      return countWrongPassword(core, trx, account, visitor);
    }
    const stillSignedIn = await lockSession(core, trx, session.tokenId);
    if (stillSignedIn.ok) {
      await setPassword(trx, account, hashed.passwordHash, core.clock.now(), session.tokenId);
    }
    return stillSignedIn;
  });
}
