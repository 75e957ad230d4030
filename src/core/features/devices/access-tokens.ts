import type { Core } from "../../core.ts";
import { endSignIn } from "../../flows/authorization/log-out.ts";
import { type Actor, signInOf } from "../../model/actor.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import { type Forbidden, type NotFound, type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import {
  checkWritable,
  findAccountFor,
  requireOwnerOrAdmin,
} from "../../services/permissions/permissions.ts";
import { findAccessOrSessionToken } from "../../services/tokens/store.ts";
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
  return { ok: true, ...(await findDevices(core.db, filter, request, core.clock.now())) };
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
  const isOther = tokenId !== signInOf(actor)?.tokenId;
  const refusal =
    isOther &&
    ((await requireOwnerOrAdmin(core, actor, token.account.uuid)) ??
      checkWritable(actor) ??
      (await checkMayEndOthers(core, core.db, actor, token.account)));
  if (refusal) {
    return refusal;
  }
  return core.db.transaction(async (trx) => {
    if (!(await endSignIn(core, trx, actor, token))) {
      return refuse("not_found");
    }
    if (isOther) {
      await endPendingChanges(trx, token.account, core.clock.now());
    }
    return { ok: true as const };
  });
}
