import { randomUUID } from "node:crypto";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { hashSecret, matchesHash } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Caller } from "../../model/actor.ts";
import { hasRank } from "../../model/admin-role.ts";
import { endsAtFoyer, registeredIdOf } from "../../model/own-client.ts";
import type { Forbidden, NotFound } from "../../model/refusals.ts";
import { refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { ProvedAttempt } from "../../model/sign-in-attempt.ts";
import { clientsOf } from "../../model/sign-in-attempt.ts";
import { MAX_USER_AGENT_LENGTH } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { readClient } from "../../services/clients/find-client.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import { isConfirmation } from "../../services/permissions/freshness.ts";
import { endToken, endTokensById, insertToken } from "../../services/tokens/store.ts";
import type { TrustedBrowser } from "./store.ts";
import { findTrustTokens } from "./store.ts";

// A trusted browser is not asked for the code. It has not given one either: its sign-in counts as one
// factor, so it is never fresh, and no token claims a second factor for it.

export type { TrustedBrowser };

/** Whether this attempt may go on without the account's second factor. */
export async function isInTrustedBrowser(
  core: Core,
  db: Queries,
  attempt: ProvedAttempt,
): Promise<boolean> {
  return (
    (await findTrustId(core, db, attempt)) !== undefined && !(await needsFactor(core, db, attempt))
  );
}

/**
 * The ID of the live trust that the attempt can show. A session names that of its own sign-in, as a
 * guarded site's proxy has none of Foyer's cookies.
 */
export async function findTrustId(
  core: Core,
  db: Queries,
  { account, channel, meta, proof }: ProvedAttempt,
): Promise<string | undefined> {
  const isShown = (one: TrustedBrowser): boolean =>
    proof.sessionId === undefined
      ? channel !== "program" && isThisBrowser(one, meta)
      : one.id === proof.waivers?.mfa;
  return (await trustedBrowsersOf(core, db, account)).find(isShown)?.id;
}

/** Where going on without the code would only lead to a refusal, or to this page again. */
async function needsFactor(core: Core, db: Queries, attempt: ProvedAttempt): Promise<boolean> {
  const { account, client, apis = [], wantsFresh } = attempt;
  const app = endsAtFoyer(client)
    ? await readClient(core, db, registeredIdOf(client?.clientID))
    : client;
  return (
    wantsFresh ||
    [app, ...clientsOf(attempt), ...apis].some((one) => one?.requireSecondFactor) ||
    (hasRank(account) && !!client?.admin) ||
    isConfirmation(core, db, attempt)
  );
}

export function isThisBrowser({ hash }: TrustedBrowser, { browser }: RequestMeta): boolean {
  return !!browser?.trustKeys.some((key) => matchesHash(key, hash));
}

/** A lower FOYER_TRUST_DEVICE_DAYS also holds for the browsers that are trusted already. */
export async function trustedBrowsersOf(
  { settings, clock }: Core,
  db: Queries,
  account: Account,
): Promise<TrustedBrowser[]> {
  if (settings.browserTrust === 0 || account.totpAddedAt === null) {
    return [];
  }
  return (await findTrustTokens(db, account.id))
    .map((one) => ({
      ...one,
      expiresAt: Math.min(one.expiresAt, one.issuedAt + settings.browserTrust),
    }))
    .filter(({ expiresAt }) => expiresAt > clock.now());
}

export function listTrustedBrowsers(core: Core, { account }: Caller): Promise<TrustedBrowser[]> {
  return trustedBrowsersOf(core, core.db, account);
}

/** Call with the account locked, when the browser has just given a code. `key` is for its cookie. */
export async function trustBrowser(
  core: Core,
  trx: Transaction,
  attempt: ProvedAttempt,
  key: string,
): Promise<void> {
  const { account, meta } = attempt;
  const now = core.clock.now();
  const earlier = (await findTrustTokens(trx, account.id)).filter((one) =>
    isThisBrowser(one, meta),
  );
  await endTokensById(
    trx,
    earlier.map(({ id }) => id),
    now,
  );
  await insertToken(trx, {
    id: randomUUID(),
    hash: hashSecret(key),
    accountId: account.id,
    purpose: "trusted-browser",
    protocol: "entrecode",
    clientID: null,
    ipAddress: meta.ipAddress,
    userAgent: meta.userAgent.slice(0, MAX_USER_AGENT_LENGTH),
    issuedAt: now,
    expiresAt: now + core.settings.browserTrust,
  });
  await recordEvent(core, trx, "browser_trusted", attempt, { account });
}

/** Call with the account locked. */
export async function untrustOtherBrowsers(
  core: Core,
  trx: Transaction,
  { account, meta }: ProvedAttempt,
): Promise<void> {
  const others = (await findTrustTokens(trx, account.id)).filter(
    (one) => !isThisBrowser(one, meta),
  );
  await endTokensById(
    trx,
    others.map(({ id }) => id),
    core.clock.now(),
  );
}

/** It only takes a right away, so it needs no fresh sign-in. */
export function untrustBrowser(
  core: Core,
  caller: Caller,
  id: string,
): Promise<Success | Forbidden | NotFound> {
  const own = { uuid: caller.account.uuid, mayOwner: true };
  return changeAccount(core, caller, own, async (trx, account) => {
    if (!(await findTrustTokens(trx, account.id)).some((one) => one.id === id)) {
      return refuse("not_found");
    }
    await endToken(trx, id, core.clock.now());
    await recordEvent(core, trx, "browser_untrusted", caller, { account });
    return { ok: true as const };
  });
}
