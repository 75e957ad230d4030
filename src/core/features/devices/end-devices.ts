import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type Actor, type Caller, type Initiator, OPERATOR, signInOf } from "../../model/actor.ts";
import {
  type Forbidden,
  type FreshSignInNeeded,
  type NotFound,
  refuse,
} from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { type FoundToken, PENDING_CHANGES } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByUuid, lockAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import { checkFreshIfStrict } from "../../services/permissions/freshness.ts";
import { findSessionToken } from "../../services/tokens/browser-sessions.ts";
import { findAccessOrSessionToken } from "../../services/tokens/find-store.ts";
import { hasPausedAttempt } from "../../services/tokens/paused-attempt-store.ts";
import {
  endAccess,
  endBrowserTrust,
  endWaitingSignIns,
  toSession,
} from "../../services/tokens/sessions.ts";
import { findTokenHolders } from "../../services/tokens/store.ts";
import { devicesOf, findDevice } from "./devices.ts";
import { endDeviceTokens, endEveryonesTokens, findDeviceId, findGrantDevices } from "./store.ts";

export type SignOutRefusal = Forbidden | NotFound | FreshSignInNeeded;

/** Under FOYER_STRICT, a stolen token must not be enough to sign its owner out. */
export function checkMayEndOthers(
  core: Core,
  db: Queries,
  actor: Actor,
  account: Account,
): Promise<FreshSignInNeeded | undefined> | undefined {
  const isOwner = signInOf(actor)?.account.id === account.id;
  return isOwner ? checkFreshIfStrict(core, db, actor) : undefined;
}

/** Whoever is signed out by someone else may have begun a change, which must not outlive them. */
export function endPendingChanges(trx: Transaction, account: Account, now: number): Promise<void> {
  return endAccess(trx, { accountId: account.id, purposes: PENDING_CHANGES }, now);
}

/** Another device than the one that asks, by any ID that it has had. */
export function endDevice(
  core: Core,
  actor: Actor,
  accountUuid: string,
  deviceId: string,
): Promise<Success | SignOutRefusal> {
  const target = { uuid: accountUuid, mayOwner: true, intent: "help" } as const;
  return changeAccount(core, actor, target, async (trx, account) => {
    const refusal = await checkMayEndOthers(core, trx, actor, account);
    if (refusal || !(await signOut(core, trx, actor, account, deviceId))) {
      return refusal ?? refuse("not_found");
    }
    await endPendingChanges(trx, account, core.clock.now());
    return { ok: true as const };
  });
}

/** Whether `endOtherDevices` would end anything. */
export async function hasOtherAccess(
  core: Core,
  caller: Caller,
  account: Account,
): Promise<boolean> {
  const now = core.clock.now();
  const devices = await devicesOf(core, account, { skip: 0, size: 2 });
  let hasAny =
    devices.some(({ id }) => id !== caller.tokenId) ||
    (await hasPausedAttempt(core.db, account.id, now));
  for (const purpose of [...PENDING_CHANGES, "trusted-browser"] as const) {
    hasAny ||= (await findTokenHolders(core.db, [account.id], purpose, now)).length > 0;
  }
  return hasAny;
}

/** All of the account's devices, but the one that asks. */
export function endOtherDevices(
  core: Core,
  actor: Actor,
  accountUuid: string,
): Promise<Success | SignOutRefusal> {
  const target = { uuid: accountUuid, mayOwner: true, intent: "help" } as const;
  return changeAccount(core, actor, target, async (trx, account) => {
    const refusal = await checkMayEndOthers(core, trx, actor, account);
    if (refusal) {
      return refusal;
    }
    const except = signInOf(actor)?.tokenId;
    const now = core.clock.now();
    await endDeviceTokens(trx, account.id, { except }, now);
    await endBrowserTrust(trx, account.id, now);
    await endPendingChanges(trx, account, now);
    await recordEvent(core, trx, "tokens_ended", actor, { account });
    return { ok: true as const };
  });
}

/** For the operator, after a breach. */
export function endEveryonesDevices(core: Core): Promise<void> {
  return core.db.transaction(async (trx) => {
    await endEveryonesTokens(trx, core.clock.now());
    await recordEvent(core, trx, "tokens_ended", OPERATOR, { detail: "all accounts" });
  });
}

/** The account that a browser, or any app in it, is still signed in to. Apps outlive its session. */
export async function findBrowserAccount(
  core: Core,
  meta: RequestMeta,
): Promise<Account | undefined> {
  const token = await findLatestSessionToken(core, meta);
  return token && (await findDevice(core, token.account, token.id)) ? token.account : undefined;
}

/** Ends the browser's session, and the tokens of all apps that it signed in to. */
export async function signOutBrowser(core: Core, meta: RequestMeta): Promise<void> {
  const token = await findLatestSessionToken(core, meta);
  if (token) {
    await signOutLocked(core, meta, token.account, token.id);
  }
}

/** For an ID token whose browser has no session any more, which its cookie could have told of. */
export async function signOutLeftBehind(
  core: Core,
  meta: RequestMeta,
  { accountUuid, ...signIn }: { accountUuid: string; clientID: string; provedAt: number },
): Promise<void> {
  const account = await findAccountByUuid(core.db, accountUuid);
  if (!account) {
    return;
  }
  const grant = { ...signIn, accountId: account.id };
  for (const id of await findGrantDevices(core.db, grant, core.clock.now())) {
    if (!toSession(core, await findAccessOrSessionToken(core.db, id)).ok) {
      await signOutLocked(core, meta, account, id);
    }
  }
}

/** A cookie from before a later sign-in has no say over that. */
async function findLatestSessionToken(
  core: Core,
  meta: RequestMeta,
): Promise<FoundToken | undefined> {
  const token = await findSessionToken(core.db, meta);
  return token && (token.sessionId ?? token.id) === token.id ? token : undefined;
}

function signOutLocked(
  core: Core,
  meta: RequestMeta,
  account: Account,
  deviceId: string,
): Promise<boolean> {
  return core.db.transaction(async (trx) => {
    await lockAccount(trx, account.id);
    return signOut(core, trx, { meta }, account, deviceId);
  });
}

/** Call with the account locked. False if the device had no token left. */
async function signOut(
  core: Core,
  trx: Transaction,
  initiator: Initiator,
  account: Account,
  deviceId: string,
): Promise<boolean> {
  const only = await findDeviceId(trx, account.id, deviceId);
  const hadAny = (await endDeviceTokens(trx, account.id, { only }, core.clock.now())) > 0;
  await endWaitingSignIns(core, trx, account.id);
  if (hadAny) {
    await recordEvent(core, trx, "signed_out", initiator, { account });
  }
  return hadAny;
}
