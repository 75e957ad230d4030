import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type Actor, isOperator, type OPERATOR } from "../../model/actor.ts";
import {
  type Forbidden,
  type NotFound,
  type Refused,
  refuse,
  type TokenRefusal,
} from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByUuid } from "../accounts/store.ts";
import { clientNamed, readClient } from "../clients/find-client.ts";
import { isStale } from "../tokens/browser-sessions.ts";
import { lockSession } from "../tokens/sessions.ts";

export const ADMIN_PERMISSION = "*";
export const MAX_PERMISSIONS = 200;
export const MAX_PERMISSION_LENGTH = 200;

type Requester = Session | typeof OPERATOR;

export function holdsAdminPermission({ permissions }: Pick<Account, "permissions">): boolean {
  return permissions.includes(ADMIN_PERMISSION);
}

/** An administrator who signs in to an ordinary app does not hand that app their powers. */
export async function isAdministrator(core: Core, requester: Requester): Promise<boolean> {
  if (isOperator(requester)) {
    return true;
  }
  const isEntitled = holdsAdminPermission(requester.account);
  return isEntitled && (await clientNamed(core, requester.clientID))?.admin === true;
}

export async function requireAdmin(
  core: Core,
  requester: Requester,
): Promise<Forbidden | undefined> {
  return (await isAdministrator(core, requester)) ? undefined : refuse("forbidden");
}

export async function requireOwnerOrAdmin(
  core: Core,
  requester: Requester,
  accountUuid: string | undefined,
): Promise<Forbidden | undefined> {
  const isOwner = !isOperator(requester) && requester.account.uuid === accountUuid;
  return isOwner ? undefined : requireAdmin(core, requester);
}

export type SensitiveChangeRefusal = TokenRefusal | Refused<"admin_token_needed">;

/**
 * Locks a token's account, to change how it signs in. For an administrator this takes admin
 * powers: an ordinary app could otherwise get into an admin client, or lock them out. A browser whose
 * sign-in is stale is refused as one that has none, and so signs in again.
 */
export async function lockForSensitiveChange(
  core: Core,
  trx: Transaction,
  tokenId: string,
  { mayBeStale = false } = {},
): Promise<Success<{ account: Account }> | SensitiveChangeRefusal> {
  const locked = await lockSession(core, trx, tokenId);
  if (locked.ok && !mayBeStale && isStale(core, locked)) {
    return refuse("token_ended");
  }
  if (!locked.ok || !holdsAdminPermission(locked.account)) {
    return locked;
  }
  const client = await readClient(core, trx, locked.clientID);
  return client?.admin ? locked : refuse("admin_token_needed");
}

/** A token opens its own account; an administrator's opens any. */
export async function findAccountFor(
  core: Core,
  actor: Actor,
  uuid: string,
): Promise<Success<{ account: Account }> | Forbidden | NotFound> {
  const forbidden = await requireOwnerOrAdmin(core, actor, uuid);
  if (forbidden) {
    return forbidden;
  }
  const isOwn = !isOperator(actor) && uuid === actor.account.uuid;
  const account = isOwn ? actor.account : await findAccountByUuid(core.db, uuid);
  return account ? { ok: true, account } : refuse("not_found");
}
