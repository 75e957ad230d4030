import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import { type Forbidden, type NotFound, refuse } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import { findAccountByUuid, lockAccount } from "../accounts/store.ts";
import { checkWritable, requireOwnerOrAdmin } from "./permissions.ts";
import { lockForSensitiveChange, type SensitiveChangeRefusal } from "./sensitive-change.ts";

type Change<Outcome> = (trx: Transaction, account: Account) => Promise<Outcome>;

/** Runs `change` with the account locked, for an administrator or, if so given, its owner. */
export async function changeAccount<Outcome>(
  core: Core,
  actor: Actor,
  { uuid, mayOwner }: { uuid: string; mayOwner?: boolean },
  change: Change<Outcome>,
): Promise<Outcome | Forbidden | NotFound> {
  const forbidden =
    (await requireOwnerOrAdmin(core, actor, mayOwner ? uuid : undefined)) ?? checkWritable(actor);
  if (forbidden) {
    return forbidden;
  }
  const found = await findAccountByUuid(core.db, uuid);
  return core.db.transaction(async (trx) => {
    const account = found && (await lockAccount(trx, found.id));
    return account && account.state !== "deleted" ? change(trx, account) : refuse("not_found");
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
