import type { Core } from "../../core.ts";
import { type Account, lacksSecondFactor } from "../../model/account.ts";
import { type Actor, isBackend, isOperator, type Requester, signInOf } from "../../model/actor.ts";
import { OWN_CLIENT_ID } from "../../model/own-client.ts";
import { ADMIN_PERMISSION } from "../../model/permissions.ts";
import { type Forbidden, type NotFound, type Refused, refuse } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import { hasSecondFactor, type SignInMethods } from "../../model/sign-in-method.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByUuid } from "../accounts/store.ts";
import { clientNamed } from "../clients/find-client.ts";

/** A backend's scopes. `read` changes nothing, and shows nothing that lets someone in. */
export type Intent = "read" | "write";

export function holdsAdminPermission({ permissions }: Pick<Account, "permissions">): boolean {
  return permissions.includes(ADMIN_PERMISSION);
}

export async function isAdministrator(
  core: Core,
  requester: Requester,
  intent?: Intent,
): Promise<boolean> {
  return (await requireAdmin(core, requester, intent)) === undefined;
}

/** An administrator who signs in to an ordinary app does not hand that app their powers. */
export async function requireAdmin(
  core: Core,
  requester: Requester,
  intent: Intent = "write",
): Promise<Forbidden | undefined> {
  if (isOperator(requester)) {
    return undefined;
  }
  if (isBackend(requester)) {
    const isAllowed = requester.scopes.some((scope) => scope === intent || scope === "write");
    return isAllowed ? undefined : refuse("scope_missing", { scope: intent });
  }
  const { account, clientID, methods, isReadOnly } = requester;
  if (!holdsAdminPermission(account) || !(await clientNamed(core, clientID))?.admin) {
    return refuse("forbidden");
  }
  return isReadOnly ? refuse("read_only_token") : checkAdminFactor(core, account, methods);
}

/** Admin powers take the second factor that the account has, and under FOYER_STRICT one at all. */
export function checkAdminFactor(
  { settings }: Core,
  account: Account,
  methods: SignInMethods,
): Refused<"admin_factor_needed"> | undefined {
  const isMet = settings.isStrict ? hasSecondFactor(methods) : !lacksSecondFactor(account, methods);
  return isMet ? undefined : refuse("admin_factor_needed");
}

/** For an API that tells apps who is an administrator. A token of no client at all counts. */
export async function isShownAsAdministrator(core: Core, session: Session): Promise<boolean> {
  const clientID = session.clientID ?? session.backendID ?? OWN_CLIENT_ID;
  return isAdministrator(core, { ...session, clientID });
}

/** Every change that a token makes to its own account asks this. */
export function checkWritable(requester: Requester): Refused<"read_only_token"> | undefined {
  return signInOf(requester)?.isReadOnly ? refuse("read_only_token") : undefined;
}

export async function requireOwnerOrAdmin(
  core: Core,
  requester: Requester,
  accountUuid: string | undefined,
  intent?: Intent,
): Promise<Forbidden | undefined> {
  const isOwner = accountUuid !== undefined && signInOf(requester)?.account.uuid === accountUuid;
  return isOwner ? undefined : requireAdmin(core, requester, intent);
}

/** To read it. A token opens its own account; an administrator's or a backend's opens any. */
export async function findAccountFor(
  core: Core,
  actor: Actor,
  uuid: string,
): Promise<Success<{ account: Account }> | Forbidden | NotFound> {
  const forbidden = await requireOwnerOrAdmin(core, actor, uuid, "read");
  if (forbidden) {
    return forbidden;
  }
  const own = signInOf(actor)?.account;
  const account = uuid === own?.uuid ? own : await findAccountByUuid(core.db, uuid);
  return account ? { ok: true, account } : refuse("not_found");
}
