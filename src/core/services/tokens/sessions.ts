import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { isUsable } from "../../model/account.ts";
import type { ClientLimits } from "../../model/client.ts";
import { refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import { proofOf } from "../../model/sign-in-method.ts";
import type { FoundToken, TokenSelection } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { lockAccount } from "../accounts/store.ts";
import { deleteConsents } from "../clients/consent-store.ts";
import { findAccessOrSessionToken } from "./find-store.ts";
import { endPausedAttempts } from "./paused-attempt-store.ts";
import { endTokens } from "./store.ts";

export type SessionFound = Success<{ session: Session }>;

/** Locks a token's account and checks the token again, so that no change slips past a reset. */
export async function lockSession(
  core: Core,
  trx: Transaction,
  tokenId: string,
): Promise<Success<Session> | TokenRefusal> {
  const before = await findAccessOrSessionToken(trx, tokenId);
  if (before) {
    await lockAccount(trx, before.account.id);
  }
  const checked = toSession(core, await findAccessOrSessionToken(trx, tokenId));
  return checked.ok ? { ok: true, ...checked.session } : checked;
}

export function toSession(core: Core, token: FoundToken | undefined): SessionFound | TokenRefusal {
  if (!token || !isUsable(token.account)) {
    return refuse("token_invalid");
  }
  if (token.endedAt !== null || expiryOf(core, token) <= core.clock.now()) {
    return refuse("token_ended");
  }
  const { id: tokenId, clientID, backendID, account } = token;
  const isReadOnly = isReadOnlyToken(core, token);
  const session = { tokenId, clientID, backendID, account, isReadOnly, ...proofOf(token) };
  return { ok: true, session };
}

/** Those of the token's client, and of the backend that it was issued through. */
export function limitsOf({ fileClients }: Core, token: FoundToken): ClientLimits[] {
  return [
    fileClients.get(token.clientID ?? "") ?? token.storedClient,
    fileClients.get(token.backendID ?? "") ?? token.storedBackend,
  ].filter((limits) => limits !== undefined);
}

export function isReadOnlyToken(core: Core, token: FoundToken): boolean {
  return limitsOf(core, token).some(({ manageAccount }) => !manageAccount);
}

/** The settings as they are now also hold for a browser session that began under others. */
function expiryOf({ settings }: Core, token: FoundToken): number {
  const { purpose, issuedAt, usedAt, expiresAt } = token;
  const { lifetime, idle = Infinity } = settings.sessions;
  return purpose === "session"
    ? Math.min(expiresAt ?? Infinity, issuedAt + lifetime, (usedAt ?? issuedAt) + idle)
    : (expiresAt ?? Infinity);
}

/** With a sign-out. Such a sign-in would else let the next person at its browser in. */
export async function endWaitingSignIns(
  core: Core,
  trx: Transaction,
  accountId: number,
): Promise<void> {
  for (const { name } of core.steps.filter(({ prompt }) => prompt)) {
    await endPausedAttempts(trx, accountId, core.clock.now(), name);
  }
}

/**
 * Ends tokens, and with them every sign-in that waits at a step. Its first proof is older than
 * whatever the tokens are ended for.
 */
export async function endAccess(
  trx: Transaction,
  tokens: Pick<TokenSelection, "accountId" | "purposes" | "except">,
  now: number,
): Promise<void> {
  await endTokens(trx, tokens, now);
  await endPausedAttempts(trx, tokens.accountId, now);
  // Whoever had the account may have allowed an app of their own, which a mere link would let back in.
  if (tokens.purposes?.includes("grant") ?? true) {
    await deleteConsents(trx, { accountId: tokens.accountId });
  }
}

/** Every browser is asked for the second factor again. */
export function endBrowserTrust(trx: Transaction, accountId: number, now: number): Promise<void> {
  return endTokens(trx, { accountId, purposes: ["trusted-browser"] }, now);
}
