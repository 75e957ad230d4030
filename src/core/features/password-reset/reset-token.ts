import type { Core } from "../../core.ts";
import { checkAccessToken } from "../../flows/authorization/check-token.ts";
import { isUsable } from "../../model/account.ts";
import {
  type Forbidden,
  type FreshSignInNeeded,
  type Refused,
  refuse,
} from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByIdentifier } from "../../services/accounts/find-account.ts";
import { lockAccount, updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { mayChangeAccounts } from "../../services/clients/own-scopes.ts";
import { hashNewPassword, type PasswordRefusal } from "../../services/hashing/password-policy.ts";
import { checkFreshToGrant } from "../../services/permissions/freshness.ts";
import { isAdministrator } from "../../services/permissions/permissions.ts";
import {
  createOneTimeToken,
  type OneTimeTokenRefusal,
  readOneTimeToken,
  spendOneTimeToken,
} from "../../services/tokens/one-time-tokens.ts";
import { findTokenHolders } from "../../services/tokens/store.ts";
import { setPassword } from "../../steps/password-change/set-password.ts";

// A reset that an app delivers by its own means. It proves no mailbox, and signs nobody in.

export type ResetTokenRefusal =
  | Forbidden
  | FreshSignInNeeded
  | Refused<"identifier_missing" | "account_not_found" | "account_blocked" | "reset_token_exists">;

/** It is the key to an account, so only an administrator or an admin client's backend gets it. */
export async function issueResetToken(
  core: Core,
  request: { identifier: string | undefined; token: string | undefined; meta: RequestMeta },
): Promise<Success<{ key: string; expiresAt: number }> | ResetTokenRefusal> {
  const caller = await checkAccessToken(core, request.token);
  const isAdmin = caller.ok && (await isAdministrator(core, caller.session));
  const { backend } = request.meta;
  if (!isAdmin && !(backend && (await mayChangeAccounts(core, core.db, backend)))) {
    return refuse("forbidden");
  }
  if (request.identifier === undefined) {
    return refuse("identifier_missing");
  }
  const found = await findAccountByIdentifier(core.db, request.identifier);

  return core.db.transaction(async (trx) => {
    const account = found && (await lockAccount(trx, found.id));
    if (!account) {
      return refuse("account_not_found");
    }
    if (!isUsable(account)) {
      return refuse("account_blocked");
    }
    const stale = isAdmin && (await checkFreshToGrant(core, trx, caller.session, account));
    if (stale) {
      return stale;
    }
    const holders = await findTokenHolders(trx, [account.id], "reset-token", core.clock.now());
    if (holders.length > 0) {
      return refuse("reset_token_exists");
    }
    const { meta } = request;
    const initiator = isAdmin ? { ...caller.session, meta } : { meta };
    await recordEvent(core, trx, "password_reset_requested", initiator, {
      account,
      detail: "auth1",
    });
    return {
      ok: true as const,
      ...(await createOneTimeToken(core, trx, account, "reset-token", {})),
    };
  });
}

export async function resetWithToken(
  core: Core,
  key: string,
  password: string,
  meta: RequestMeta,
): Promise<Success | OneTimeTokenRefusal | PasswordRefusal> {
  const read = await readOneTimeToken(core, "reset-token", key);
  const hashed = read.ok ? await hashNewPassword(core, core.db, password, read.link.account) : read;
  if (!hashed.ok) {
    return hashed;
  }
  return spendOneTimeToken(core, "reset-token", key, async (trx, { account }) => {
    const now = core.clock.now();
    await setPassword(core, trx, account, hashed.passwordHash, { meta });
    await updateAccount(trx, account, { recoveryMisses: 0 }, now);
    return { ok: true };
  });
}
