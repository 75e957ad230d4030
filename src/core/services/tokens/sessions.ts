import type { Transaction } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { isUsable } from "../../model/account.ts";
import { refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import type { FoundToken } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { lockAccount } from "../accounts/store.ts";
import { findSignIn } from "./store.ts";

export type Authenticated = Success<{ session: Session }>;

/**
 * Looks the token up by the hash of its whole text. No signature is checked and no claim is read:
 * a string that Foyer did not issue, whatever its header says, has no row.
 */
export async function authenticate(
  core: Core,
  presented: string | undefined,
): Promise<Authenticated | TokenRefusal> {
  if (presented === undefined) {
    return refuse("token_missing");
  }
  return toSession(core, await core.findAccessToken(hashSecret(presented)));
}

/** For a request that may come without a token. One that it does come with has to be live. */
export function authenticateIfPresent(
  core: Core,
  presented: string | undefined,
): Promise<Success<{ session?: Session }> | TokenRefusal> {
  return presented === undefined ? Promise.resolve({ ok: true }) : authenticate(core, presented);
}

/** Locks a token's account and checks the token again, so that no change slips past a reset. */
export async function lockSession(
  core: Core,
  trx: Transaction,
  tokenId: string,
): Promise<Success<Session> | TokenRefusal> {
  const before = await findSignIn(trx, tokenId);
  if (before) {
    await lockAccount(trx, before.account.id);
  }
  const checked = toSession(core, await findSignIn(trx, tokenId));
  return checked.ok ? { ok: true, ...checked.session } : checked;
}

export function toSession(core: Core, token: FoundToken | undefined): Authenticated | TokenRefusal {
  if (!token || !isUsable(token.account)) {
    return refuse("token_invalid");
  }
  const isExpired = token.expiresAt !== null && token.expiresAt <= core.clock.now();
  if (isExpired || token.endedAt !== null) {
    return refuse("token_ended");
  }
  const { id: tokenId, clientID, account, issuedAt: signedInAt, methods } = token;
  return { ok: true, session: { tokenId, clientID, account, signedInAt, methods } };
}
