import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import type { Intent } from "../../model/admin-role.ts";
import { type Forbidden, type NotFound, refuse } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import { findAccountByUuid, lockAccount } from "../accounts/store.ts";
import { checkRight, checkWritable, isOwner, requireAdmin } from "./permissions.ts";
import { lockForSensitiveChange, type SensitiveChangeRefusal } from "./sensitive-change.ts";

type Change<Outcome> = (trx: Transaction, account: Account) => Promise<Outcome>;

interface Target {
  uuid: string;
  mayOwner?: boolean;
  /** By default `write`, which no lesser administrator has. */
  intent?: Intent;
}

/** Runs `change` with the account locked, for whoever has the right or, if so given, its owner. */
export async function changeAccount<Outcome>(
  core: Core,
  actor: Actor,
  { uuid, mayOwner = false, intent = "write" }: Target,
  change: Change<Outcome>,
): Promise<Outcome | Forbidden | NotFound> {
  const isOwn = mayOwner && isOwner(actor, uuid);
  const forbidden = isOwn ? checkWritable(actor) : await requireAdmin(core, actor, intent);
  if (forbidden) {
    return forbidden;
  }
  const found = await findAccountByUuid(core.db, uuid);
  return core.db.transaction(async (trx) => {
    const account = found && (await lockAccount(trx, found.id));
    if (!account || account.state === "deleted") {
      return refuse("not_found");
    }
    // Only now is it certain that the account is not being given rights.
    const refusal = isOwn ? undefined : await checkRight(core, trx, actor, intent, account);
    return refusal ?? change(trx, account);
  });
}

/** Runs a sensitive change to the caller's own account, with that account locked. */
export function changeOwnAccount<Outcome>(
  core: Core,
  { tokenId }: Session,
  change: Change<Outcome>,
): Promise<Outcome | SensitiveChangeRefusal> {
  return core.db.transaction(async (trx) => {
    const locked = await lockForSensitiveChange(core, trx, tokenId);
    return locked.ok ? change(trx, locked.account) : locked;
  });
}
