import type { Transaction } from "../../platform/database/database.ts";
import type { Account } from "../accounts/account.ts";
import { clientNamed } from "../clients/find-client.ts";
import type { Core } from "../core.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import { lockSession, type Session, type TokenRefusal } from "../tokens/authenticate.ts";

export const ADMIN_PERMISSION = "*";

export type Forbidden = Refusal<"forbidden">;

export function holdsAdminPermission({ permissions }: Pick<Account, "permissions">): boolean {
  return permissions.includes(ADMIN_PERMISSION);
}

/** An administrator who signs in to an ordinary app does not hand that app their powers. */
export async function isAdministrator(core: Core, session: Session): Promise<boolean> {
  if (!holdsAdminPermission(session.account)) {
    return false;
  }
  return (await clientNamed(core, session.clientID))?.admin ?? false;
}

export async function requireAdmin(core: Core, session: Session): Promise<Forbidden | undefined> {
  return (await isAdministrator(core, session)) ? undefined : refuse("forbidden");
}

export async function requireOwnerOrAdmin(
  core: Core,
  session: Session,
  accountUuid: string | undefined,
): Promise<Forbidden | undefined> {
  return session.account.uuid === accountUuid ? undefined : requireAdmin(core, session);
}

export type WayInRefusal = TokenRefusal | Refusal<"admin_token_needed">;

/**
 * Locks a token's account, to change how it signs in. For an administrator this takes admin
 * powers: an ordinary app could otherwise get into an admin client, or lock them out.
 */
export async function lockForNewWayIn(
  core: Core,
  trx: Transaction,
  tokenId: string,
): Promise<Success<{ account: Account }> | WayInRefusal> {
  const locked = await lockSession(core, trx, tokenId);
  if (!locked.ok || !holdsAdminPermission(locked.account)) {
    return locked;
  }
  const client = await clientNamed(core, locked.clientID, trx);
  return client?.admin ? locked : refuse("admin_token_needed");
}
