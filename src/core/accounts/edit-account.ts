import type { Transaction } from "../../platform/database/database.ts";
import { holdLock } from "../../platform/database/dialects.ts";
import type { Core } from "../core.ts";
import type { NotFound } from "../listing/listing.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import {
  ADMIN_PERMISSION,
  type Forbidden,
  holdsAdminPermission,
  isAdministrator,
} from "../permissions/permissions.ts";
import { deleteTotp } from "../second-factor/store.ts";
import type { Session } from "../tokens/authenticate.ts";
import { ALL_BUT_UNDO, endTokens } from "../tokens/store.ts";
import { type Account, isUsable } from "./account.ts";
import { eraseAccount } from "./erase-account.ts";
import { findAccountsWithPermission } from "./list-store.ts";
import { type AccountOverview, openAccount, overviewOf } from "./read-account.ts";
import { lockAccount, updateAccount } from "./store.ts";

export type AccountEdit = Partial<
  Pick<Account, "name" | "language" | "state" | "permissions" | "recoveryMisses">
> & { removesTotp?: boolean | undefined };

export type EditRefusal = Forbidden | NotFound | Refusal<"last_administrator">;

/** What the caller may not edit is ignored: all but name and language is an administrator's. */
export async function editAccount(
  core: Core,
  session: Session,
  uuid: string,
  wanted: AccountEdit,
): Promise<Success<{ account: AccountOverview }> | EditRefusal> {
  const opened = await openAccount(core, session, uuid);
  if (!opened.ok) {
    return opened;
  }
  const { name, language } = wanted;
  const edit = (await isAdministrator(core, session)) ? wanted : { name, language };

  const outcome = await core.db.transaction(async (trx) => {
    const account = await lockAccount(trx, opened.account.id);
    if (!account || account.state === "deleted") {
      return refuse("not_found");
    }
    if (await removesLastAdministrator(trx, account, edit)) {
      return refuse("last_administrator");
    }
    return { ok: true as const, account: await apply(trx, account, edit, core.clock.now()) };
  });
  return outcome.ok ? { ok: true, account: await overviewOf(core, outcome.account) } : outcome;
}

async function apply(
  trx: Transaction,
  account: Account,
  edit: AccountEdit,
  now: number,
): Promise<Account> {
  const newState = edit.state === account.state ? undefined : edit.state;
  if (newState === "deleted") {
    return eraseAccount(trx, account, now);
  }
  if (newState === "blocked") {
    // Lifting the block must not bring a stolen token back to life.
    await endTokens(trx, { accountId: account.id, purposes: ALL_BUT_UNDO }, now);
  }
  if (edit.removesTotp) {
    await deleteTotp(trx, account.id);
  }
  // A resource that was read before its owner verified must not take that back.
  const isStale = newState === "inactive" && account.emailProof !== "none";
  return updateAccount(trx, account, isStale ? { ...edit, state: "active" } : edit, now);
}

async function removesLastAdministrator(
  trx: Transaction,
  account: Account,
  { state = account.state, permissions = account.permissions }: AccountEdit,
): Promise<boolean> {
  const administers = (one: Account): boolean => isUsable(one) && holdsAdminPermission(one);
  if (!administers(account) || administers({ ...account, state, permissions })) {
    return false;
  }
  // Two who remove each other at once would both see the other one left.
  await holdLock(trx, "administrators");
  const administrators = await findAccountsWithPermission(trx, ADMIN_PERMISSION);
  return !administrators.some((other) => other.id !== account.id && administers(other));
}
