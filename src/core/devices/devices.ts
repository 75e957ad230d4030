import { openAccount } from "../accounts/read-account.ts";
import type { Core } from "../core.ts";
import type { NotFound, Page, PageRequest } from "../listing/listing.ts";
import { refuse, type Success } from "../outcome.ts";
import type { Forbidden } from "../permissions/permissions.ts";
import type { Session } from "../tokens/authenticate.ts";
import { endSignIn } from "../tokens/log-out.ts";
import { findAccessToken } from "../tokens/store.ts";
import { type Device, type DeviceOrder, findDevices } from "./store.ts";

export type { Device };

export interface DeviceFilter {
  /** By default the token's account, else the caller's. */
  accountUuid?: string | undefined;
  tokenId?: string | undefined;
}

export async function listDevices(
  core: Core,
  session: Session,
  { accountUuid, tokenId }: DeviceFilter,
  request: PageRequest<DeviceOrder>,
): Promise<Success<Page<Device>> | Forbidden | NotFound> {
  const token = tokenId === undefined ? undefined : await findAccessToken(core.db, tokenId);
  const uuid = accountUuid ?? token?.account.uuid ?? session.account.uuid;
  const opened = await openAccount(core, session, uuid);
  if (!opened.ok) {
    return opened;
  }
  const filter = { accountId: opened.account.id, tokenId };
  return { ok: true, ...(await findDevices(core.db, filter, request, core.clock.now())) };
}

export async function signOutDevice(
  core: Core,
  session: Session,
  tokenId: string,
): Promise<Success | Forbidden | NotFound> {
  const listed = await listDevices(core, session, { tokenId }, { page: 1, size: 1, sort: [] });
  if (!listed.ok) {
    return listed;
  }
  const wasLive = listed.total > 0 && (await endSignIn(core, tokenId));
  return wasLive ? { ok: true } : refuse("not_found");
}
