import type { Account } from "../accounts/account.ts";
import { clientNamed } from "../clients/find-client.ts";
import type { Core } from "../core.ts";
import { type Refusal, refuse } from "../outcome.ts";
import type { Session } from "../tokens/authenticate.ts";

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
