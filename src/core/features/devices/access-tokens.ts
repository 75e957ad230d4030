import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { endSignIn } from "../../flows/authorization/log-out.ts";
import { type Actor, signInOf } from "../../model/actor.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { type Forbidden, type NotFound, type Refused, refuse } from "../../model/refusals.ts";
import type { FoundToken } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import { findAccountFor } from "../../services/permissions/permissions.ts";
import { findAccessOrSessionToken } from "../../services/tokens/find-store.ts";
import { checkMayEndOthers, endPendingChanges, type SignOutRefusal } from "./end-devices.ts";
import { type Device, type DeviceOrder, findDevices } from "./store.ts";

export type { Device };

export interface DeviceFilter {
  /** By default the token's account, else the caller's. */
  accountUuid?: string | undefined;
  tokenId?: string | undefined;
}

export async function listDevices(
  core: Core,
  actor: Actor,
  { accountUuid, tokenId }: DeviceFilter,
  request: PageRequest<DeviceOrder>,
): Promise<Success<Page<Device>> | Forbidden | NotFound | Refused<"account_missing">> {
  const token =
    tokenId === undefined ? undefined : await findAccessOrSessionToken(core.db, tokenId);
  const uuid = accountUuid ?? token?.account.uuid ?? signInOf(actor)?.account.uuid;
  if (uuid === undefined) {
    return refuse(tokenId === undefined ? "account_missing" : "not_found");
  }
  const opened = await findAccountFor(core, actor, uuid);
  if (!opened.ok) {
    return opened;
  }
  const filter = { accountId: opened.account.id, tokenId };
  return { ok: true, ...(await findDevices(core, filter, request, core.clock.now())) };
}

export async function signOutDevice(
  core: Core,
  actor: Actor,
  tokenId: string,
): Promise<Success | SignOutRefusal | Refused<"account_missing">> {
  const listed = await listDevices(core, actor, { tokenId }, { page: 1, size: 1, sort: [] });
  if (!listed.ok) {
    return listed;
  }
  const token = listed.total > 0 && (await findAccessOrSessionToken(core.db, tokenId));
  if (!token) {
    return refuse("not_found");
  }
  if (tokenId === signInOf(actor)?.tokenId) {
    return core.db.transaction((trx) => end(core, trx, actor, token));
  }
  const target = { uuid: token.account.uuid, mayOwner: true, intent: "help" } as const;
  return changeAccount(core, actor, target, async (trx, account) => {
    const outcome =
      (await checkMayEndOthers(core, trx, actor, account)) ?? (await end(core, trx, actor, token));
    if (outcome.ok) {
      await endPendingChanges(trx, account, core.clock.now());
    }
    return outcome;
  });
}

async function end(
  core: Core,
  trx: Transaction,
  actor: Actor,
  token: FoundToken,
): Promise<Success | NotFound> {
  return (await endSignIn(core, trx, actor, token)) ? { ok: true } : refuse("not_found");
}
