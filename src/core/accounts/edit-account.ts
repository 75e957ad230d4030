import { isDeepStrictEqual } from "node:util";
import type { Transaction } from "../../platform/database/database.ts";
import type { EventKind } from "../audit/events.ts";
import { recordEvent } from "../audit/record-event.ts";
import type { Core } from "../core.ts";
import type { NotFound } from "../listing/listing.ts";
import type { Success } from "../outcome.ts";
import type { Actor, Caller } from "../permissions/actor.ts";
import { keepAnAdministrator, type LastAdministrator } from "../permissions/administrators.ts";
import { type Forbidden, isAdministrator, type WayInRefusal } from "../permissions/permissions.ts";
import { deleteTotp } from "../second-factor/store.ts";
import { endTokens } from "../tokens/store.ts";
import { ALL_BUT_UNDO } from "../tokens/token.ts";
import type { Account } from "./account.ts";
import { isVerified } from "./account.ts";
import { changeAccount, changeOwnAccount } from "./change-account.ts";
import { eraseAccount } from "./erase-account.ts";
import { updateAccount } from "./store.ts";

export type AccountEdit = Partial<
  Pick<Account, "name" | "language" | "state" | "permissions" | "recoveryMisses">
> & { removesTotp?: boolean | undefined };

export type EditRefusal = Forbidden | NotFound | LastAdministrator;

/**
 * What the caller may not edit is ignored: all but name and language is an administrator's.
 * An edit that depends on the account is given as a function, which sees it locked.
 */
export async function editAccount(
  core: Core,
  actor: Actor,
  uuid: string,
  wanted: AccountEdit | ((account: Account) => AccountEdit),
): Promise<Success<{ account: Account }> | EditRefusal> {
  const isAdmin = await isAdministrator(core, actor);

  return changeAccount(core, actor, { uuid, mayOwner: true }, async (trx, account) => {
    const all = typeof wanted === "function" ? wanted(account) : wanted;
    const edit = isAdmin ? all : { name: all.name, language: all.language };
    const refusal = await keepAnAdministrator(trx, account, edit);
    return refusal ?? { ok: true as const, account: await apply(core, trx, actor, account, edit) };
  });
}

export function deleteOwnAccount(
  core: Core,
  caller: Caller,
): Promise<Success | WayInRefusal | LastAdministrator> {
  return changeOwnAccount(core, caller, async (trx, account) => {
    const refusal = await keepAnAdministrator(trx, account, { state: "deleted" });
    if (!refusal) {
      await eraseAccount(core, trx, account, caller);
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
    return eraseAccount(core, trx, before, actor);
  }
  if (newState === "blocked") {
    // Lifting the block must not bring a stolen token back to life.
    await endTokens(trx, { accountId: before.id, purposes: ALL_BUT_UNDO }, now);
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

  for (const kind of eventsBetween(before, account)) {
    const detail = kind === "permissions_changed" ? account.permissions.join(" ") : undefined;
    await recordEvent(core, trx, kind, actor, { account, detail });
  }
  return account;
}

function eventsBetween(before: Account, after: Account): EventKind[] {
  const differs = (field: keyof Account): boolean =>
    !isDeepStrictEqual(before[field], after[field]);
  const events: (EventKind | false)[] = [
    (differs("name") || differs("language")) && "profile_changed",
    differs("state") && stateEvent(before, after),
    differs("permissions") && "permissions_changed",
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
