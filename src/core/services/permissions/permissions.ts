import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Account, lacksSecondFactor } from "../../model/account.ts";
import { type Actor, isBackend, isOperator, type Requester, signInOf } from "../../model/actor.ts";
import { hasRank, type Intent, type Rights, rankOf, rightsOf } from "../../model/admin-role.ts";
import { OWN_CLIENT_ID } from "../../model/own-client.ts";
import { ADMIN_PERMISSION } from "../../model/permissions.ts";
import { type Forbidden, type NotFound, type Refused, refuse } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import { hasSecondFactor, type SignInMethods } from "../../model/sign-in-method.ts";
import type { Success } from "../../outcome.ts";
import { findAccountByUuid } from "../accounts/store.ts";
import { readValues } from "../attributes/values.ts";
import { readClient, readClients } from "../clients/find-client.ts";
import { findMemberships } from "../groups/member-store.ts";

/** Why support may not act on an account. */
export type Protection = "rank" | "permissions" | "groups" | "attributes";

const PROTECTED: Record<Protection, string> = {
  rank: "Support cannot change the account of an administrator, an auditor or another support user. Ask an administrator",
  permissions:
    "Support cannot change an account that has permissions, directly or through a group. Ask an administrator",
  groups:
    "Support can do this only if they are in all of the account's groups. Ask an administrator",
  attributes:
    "Support cannot do this, because the account has an attribute that only administrators may set and that apps receive in tokens. Ask an administrator",
};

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

/** For what concerns no single account. Support's rights are over one, which `checkRight` takes. */
export function requireAdmin(
  core: Core,
  requester: Requester,
  intent: Intent = "write",
): Promise<Forbidden | undefined> {
  return checkRight(core, core.db, requester, intent);
}

/**
 * May this actor do this, to that account? Before a change, ask with the account locked. Without an
 * account, `help` and `admit` tell only whether there are accounts for which they may.
 */
export async function checkRight(
  core: Core,
  db: Queries,
  requester: Requester,
  intent: Intent,
  target?: Account,
): Promise<Forbidden | undefined> {
  if (isOperator(requester)) {
    return undefined;
  }
  if (isBackend(requester)) {
    const scope = intent === "read" ? "read" : "write";
    const isAllowed = requester.scopes.some((held) => held === scope || held === "write");
    return isAllowed ? undefined : refuse("scope_missing", { scope });
  }
  const { account, clientID, methods, isReadOnly } = requester;
  const rights = rightsOf(account);
  // An administrator who signs in to an ordinary app does not hand that app their powers.
  if (!rights[intent] || !(await readClient(core, db, clientID))?.admin) {
    return refuse("forbidden");
  }
  const refusal = isReadOnly ? refuse("read_only_token") : checkAdminFactor(core, account, methods);
  if (refusal || !target || rights.write || intent === "read") {
    return refusal;
  }
  const protection = await protectionOf(core, db, account, target);
  const isOnlyAgainstTakeover = protection === "groups" || protection === "attributes";
  return protection && !(isOnlyAgainstTakeover && intent === "help")
    ? { ...refuse("forbidden"), message: PROTECTED[protection] }
    : undefined;
}

/**
 * What support would gain by taking the account over. Apps are told of every group and may give
 * rights by any, so each group counts that the helper is not in.
 */
async function protectionOf(
  core: Core,
  db: Queries,
  helper: Account,
  target: Account,
): Promise<Protection | undefined> {
  if (hasRank(target)) {
    return "rank";
  }
  const memberships = await findMemberships(db, [target.id, helper.id]);
  const groups = memberships.filter(({ accountId }) => accountId === target.id);
  if ([target, ...groups].some(({ permissions }) => permissions.length > 0)) {
    return "permissions";
  }
  const shared = memberships.filter(({ accountId }) => accountId === helper.id).map(({ id }) => id);
  if (!groups.every(({ id }) => shared.includes(id))) {
    return "groups";
  }
  return (await hasClaimBeyond(core, db, helper, target)) ? "attributes" : undefined;
}

/** Whether its tokens carry a value that only an administrator gives, and that the helper lacks. */
async function hasClaimBeyond(
  core: Core,
  db: Queries,
  helper: Account,
  target: Account,
): Promise<boolean> {
  const valuesOf = await readValues(core, db, [helper, target]);
  const [own, theirs] = [valuesOf(helper) ?? {}, valuesOf(target) ?? {}];
  const gained = core.attributes
    .filter(({ editableBy }) => editableBy === "administrators")
    .map(({ name }) => name)
    .filter((name) => name in theirs && theirs[name] !== own[name]);
  const clients = gained.length > 0 ? await readClients(core, db) : [];
  return clients.some(({ claims }) => claims.some((claim) => gained.includes(claim)));
}

/** For a page that offers only what would be allowed, and tells support why that is less. */
export async function rightsOver(
  core: Core,
  caller: Session,
  target: Account,
): Promise<Rights & { protection: Protection | undefined }> {
  const may = async (intent: Intent): Promise<boolean> =>
    !(await checkRight(core, core.db, caller, intent, target));
  const isLimited = rankOf(caller.account) === "support";
  return {
    read: await may("read"),
    help: await may("help"),
    admit: await may("admit"),
    write: await may("write"),
    protection: isLimited ? await protectionOf(core, core.db, caller.account, target) : undefined,
  };
}

/** Admin access requires the second factor that the account has, and under FOYER_STRICT one at all. */
export function checkAdminFactor(
  { settings }: Core,
  account: Account,
  methods: SignInMethods,
): Refused<"admin_factor_needed"> | undefined {
  const isMet = settings.isStrict ? hasSecondFactor(methods) : !lacksSecondFactor(account, methods);
  return isMet ? undefined : refuse("admin_factor_needed");
}

/** For an API that tells apps who is an administrator. A token of no client counts, no role does. */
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
  return isOwner(requester, accountUuid) ? undefined : requireAdmin(core, requester, intent);
}

export function isOwner(requester: Requester, accountUuid: string | undefined): boolean {
  return accountUuid !== undefined && signInOf(requester)?.account.uuid === accountUuid;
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
