import { isDeepStrictEqual } from "node:util";
import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Account, isVerified } from "../../model/account.ts";
import { type Actor, type Caller, ownRequestOf } from "../../model/actor.ts";
import { rankOf } from "../../model/admin-role.ts";
import type { BadValues, GivenValues, ValueChanges } from "../../model/attribute.ts";
import type { EventKind } from "../../model/audit-event.ts";
import { ADMIN_PERMISSION } from "../../model/permissions.ts";
import {
  type ChangedMeanwhile,
  type Forbidden,
  type FreshSignInNeeded,
  type NotFound,
  type Refused,
  refuse,
} from "../../model/refusals.ts";
import { PURPOSES_EXCEPT_UNDO } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { changeValues } from "../../services/accounts/change-values.ts";
import { eraseAccount } from "../../services/accounts/erase-account.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { checkValues } from "../../services/attributes/values.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { deletePrivilegedInvites } from "../../services/invites/store.ts";
import { notifyOwner } from "../../services/mail/notify-owner.ts";
import {
  administers,
  keepAnAdministrator,
  type LastAdministrator,
} from "../../services/permissions/administrators.ts";
import { changeAccount, changeOwnAccount } from "../../services/permissions/change-account.ts";
import { changeMemberships } from "../../services/permissions/change-memberships.ts";
import { checkFreshIfStrict } from "../../services/permissions/freshness.ts";
import { checkRight, isAdministrator, isOwner } from "../../services/permissions/permissions.ts";
import type { SensitiveChangeRefusal } from "../../services/permissions/sensitive-change.ts";
import { endAccess } from "../../services/tokens/sessions.ts";
import { markMailboxProved } from "../../steps/email-verification/prove-mailbox.ts";
import { deleteTotp } from "../../steps/mfa/store.ts";
import {
  claimReplacement,
  isSameAddress,
  type ReplacementRefusal,
  replaceEmail,
  type WantedEmail,
} from "../email-change/replace-email.ts";
import { vouchForPresent } from "../email-change/vouch-for-email.ts";
import { claimTypedUsername, setUsername, type UsernameRefusal } from "./change-username.ts";
import { intentOf } from "./edit-rights.ts";
import { lockGroups, type UnknownGroup } from "./memberships.ts";

export type AccountEdit = Partial<
  Pick<Account, "name" | "language" | "state" | "permissions" | "adminRole" | "recoveryMisses">
> & {
  removesTotp?: boolean | undefined;
  newEmail?: WantedEmail | undefined;
  /** Marks the address that it has as verified. A new one says so in `newEmail`. */
  verifiesEmail?: boolean | undefined;
  /** As typed. An empty one removes it. */
  newUsername?: string | undefined;
  /** All its groups, by ID or name. */
  groups?: string[] | undefined;
  /** Only the values that it names change. */
  attributes?: GivenValues | undefined;
  /** What the editor saw. If the account differs from it, nothing is changed. */
  basedOn?: Partial<Account>;
};

export type EditRefusal =
  | Forbidden
  | NotFound
  | LastAdministrator
  | ChangedMeanwhile
  | FreshSignInNeeded
  | ReplacementRefusal
  | UsernameRefusal
  | UnknownGroup
  | BadValues
  | Refused<"no_email" | "role_of_administrator">;

/** An edit that depends on the account is given as a function, which sees it locked. */
type WantedEdit = AccountEdit | ((account: Account) => AccountEdit);

type Edited = Promise<Success<{ account: Account }> | EditRefusal>;

/** Of an owner's edit, all but name, language and their attributes is ignored, unless they are an administrator. */
export async function editAccount(
  core: Core,
  actor: Actor,
  uuid: string,
  wanted: WantedEdit,
): Edited {
  const mayOwner = isOwner(actor, uuid) && !(await isAdministrator(core, actor));
  return editAs(core, actor, { uuid, mayOwner }, wanted);
}

/** As `editAccount`, but nothing is ignored: what the actor has no right to is refused. */
export function editAsAdministrator(
  core: Core,
  actor: Actor,
  uuid: string,
  wanted: WantedEdit,
): Edited {
  return editAs(core, actor, { uuid, mayOwner: false }, wanted);
}

function editAs(
  core: Core,
  actor: Actor,
  target: { uuid: string; mayOwner: boolean },
  wanted: WantedEdit,
): Edited {
  return changeAccount(core, actor, { ...target, intent: "help" }, async (trx, account) => {
    const { basedOn, attributes, ...all } = typeof wanted === "function" ? wanted(account) : wanted;
    if (!isDeepStrictEqual(account, { ...account, ...basedOn })) {
      return refuse("changed_meanwhile");
    }
    const values = await checkValues(
      trx,
      account,
      attributes,
      target.mayOwner ? "person" : "administrators",
    );
    if (!values.ok) {
      return values;
    }
    const { changes } = values;
    if (target.mayOwner) {
      return applyWhole(
        core,
        trx,
        actor,
        account,
        { name: all.name, language: all.language },
        changes,
      );
    }
    const refusal = await checkEdit(core, trx, actor, account, {
      ...all,
      attributes: changes.size > 0 ? attributes : undefined,
    });
    // No role is kept beneath `*`, where it would be forgotten and outlive a demotion.
    const edit = all.permissions?.includes(ADMIN_PERMISSION) ? { ...all, adminRole: null } : all;
    return refusal ?? applyWhole(core, trx, actor, account, edit, changes);
  });
}

async function checkEdit(
  core: Core,
  trx: Transaction,
  actor: Actor,
  account: Account,
  edit: AccountEdit,
): Promise<EditRefusal | undefined> {
  const { permissions = account.permissions, adminRole = account.adminRole } = edit;
  const rank = rankOf({ permissions, adminRole });
  const appoints = rank !== undefined && rank !== rankOf(account);
  return (
    (await checkRight(core, trx, actor, intentOf(core, account, edit), account)) ??
    (rank === "administrator" && adminRole && adminRole !== account.adminRole
      ? refuse("role_of_administrator")
      : undefined) ??
    (appoints ? await checkFreshIfStrict(core, trx, actor) : undefined) ??
    keepAnAdministrator(trx, account, edit)
  );
}

/** A refusal commits, so all that can refuse comes before the first change. */
async function applyWhole(
  core: Core,
  trx: Transaction,
  actor: Actor,
  before: Account,
  edit: AccountEdit,
  values: ValueChanges,
): Promise<Success<{ account: Account }> | EditRefusal> {
  const { groups, newEmail, newUsername, verifiesEmail }: AccountEdit =
    edit.state === "deleted" ? {} : edit;
  const locked = groups && (await lockGroups(trx, groups));
  if (locked && !locked.ok) {
    return locked;
  }
  const named =
    newUsername === undefined
      ? undefined
      : await claimTypedUsername(core, trx, before, newUsername);
  if (named && !named.ok) {
    return named;
  }
  const claimed = newEmail && (await claimReplacement(core, trx, actor, before, newEmail));
  if (claimed && !claimed.ok) {
    return claimed;
  }
  const staysAtMailbox = !claimed || isSameAddress(before.email, claimed.email);
  const vouched =
    verifiesEmail && staysAtMailbox ? await vouchForPresent(core, trx, actor, before) : undefined;
  if (vouched && !vouched.ok) {
    return vouched;
  }

  let account = await apply(core, trx, actor, before, edit);
  if (named) {
    account = await setUsername(core, trx, actor, account, named.username);
  }
  if (claimed) {
    account = await replaceEmail(core, trx, actor, account, claimed);
  }
  if (vouched) {
    account = await markMailboxProved(core, trx, account, actor, vouched.proof);
  }
  if (account.state !== "deleted") {
    await changeValues(core, trx, actor, account, values);
  }
  if (locked) {
    await changeMemberships(core, trx, actor, account, () => locked.groups);
  }
  return { ok: true, account };
}

export function deleteOwnAccount(
  core: Core,
  caller: Caller,
): Promise<Success | SensitiveChangeRefusal | LastAdministrator> {
  return changeOwnAccount(core, caller, async (trx, account) => {
    const refusal = await keepAnAdministrator(trx, account, { state: "deleted" });
    if (!refusal) {
      await apply(core, trx, caller, account, { state: "deleted" });
    }
    return refusal ?? { ok: true as const };
  });
}

async function apply(
  core: Core,
  trx: Transaction,
  actor: Actor,
  before: Account,
  edit: AccountEdit,
): Promise<Account> {
  const now = core.clock.now();
  const newState = edit.state === before.state ? undefined : edit.state;
  if (newState === "deleted") {
    await withdrawInvitesOf(core, trx, before, actor);
    const kind = ownRequestOf(actor, before) ? "deleted" : "deletedByAdmin";
    await notifyOwner(core, trx, before, actor, { kind });
    return eraseAccount(core, trx, before, actor);
  }
  if (newState === "blocked") {
    // Lifting the block must not bring a stolen token back to life.
    await endAccess(trx, { accountId: before.id, purposes: PURPOSES_EXCEPT_UNDO }, now);
  }
  if (edit.removesTotp) {
    await deleteTotp(trx, before.id);
  }
  // A resource that was read before its owner verified must not take that back.
  const isStale = newState === "inactive" && isVerified(before);
  const account = await updateAccount(
    trx,
    before,
    isStale ? { ...edit, state: "active" } : edit,
    now,
  );

  if (!administers(account)) {
    await withdrawInvitesOf(core, trx, before, actor);
  }
  const details: Partial<Record<EventKind, string>> = {
    permissions_changed: account.permissions.join(" "),
    role_changed: account.adminRole ?? "none",
  };
  for (const kind of eventsBetween(before, account)) {
    await recordEvent(core, trx, kind, actor, { account, detail: details[kind] });
  }
  return account;
}

/** An invite that gives permissions would let a former administrator come back with them. */
async function withdrawInvitesOf(
  core: Core,
  trx: Transaction,
  maker: Account,
  actor: Actor,
): Promise<void> {
  const count = administers(maker) ? await deletePrivilegedInvites(trx, maker.id) : 0;
  if (count > 0) {
    const detail = `count ${count}, as their maker is no administrator any more`;
    await recordEvent(core, trx, "invite_withdrawn", actor, { account: maker, detail });
  }
}

function eventsBetween(before: Account, after: Account): EventKind[] {
  const differs = (field: keyof Account): boolean =>
    !isDeepStrictEqual(before[field], after[field]);
  const events: (EventKind | false)[] = [
    (differs("name") || differs("language")) && "profile_changed",
    differs("state") && stateEvent(before, after),
    differs("permissions") && "permissions_changed",
    differs("adminRole") && "role_changed",
    differs("totpAddedAt") && "totp_removed",
    differs("recoveryMisses") && "account_unlocked",
  ];
  return events.filter((kind) => kind !== false);
}

function stateEvent(before: Account, after: Account): EventKind {
  if (before.state === "blocked" || after.state === "blocked") {
    return after.state === "blocked" ? "account_blocked" : "account_unblocked";
  }
  return after.state === "active" ? "account_activated" : "account_deactivated";
}
