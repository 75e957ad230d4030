import Bowser from "bowser";
import { z } from "zod";
import type { Core } from "../../../core/core.ts";
import { type Device, listDevices, signOutDevice } from "../../../core/devices/devices.ts";
import type { Session } from "../../../core/tokens/authenticate.ts";
import type { Context } from "../../../http/context.ts";
import { readFields } from "../../../http/input/fields.ts";
import { link } from "../hal.ts";
import { isForOne, readListQuery, sendList, sendOnly } from "./lists.ts";
import { type Answered, sendNoContent } from "./resource-route.ts";
import { id, toIsoTime } from "./wire-values.ts";

const SORTABLE = ["accessTokenID", "issued", "validUntil"] as const;

export const tokenFilter = z.object({ accountID: id.optional(), accessTokenID: id.optional() });

export async function getTokens(core: Core, ctx: Context, session: Session): Answered {
  const query = readListQuery(ctx, tokenFilter, SORTABLE);
  if (!query.ok) {
    return query;
  }
  const { accountID: accountUuid, accessTokenID: tokenId } = query.filter;
  const listed = await listDevices(core, session, { accountUuid, tokenId }, query.paging);
  if (!listed.ok) {
    return listed;
  }
  const items = listed.items.map((device) => toResource(ctx, session, device));
  return isForOne(ctx, tokenId)
    ? sendOnly(ctx, items)
    : sendList(ctx, "ec:account/token", { ...listed, items }, query.paging);
}

export async function deleteToken(core: Core, ctx: Context, session: Session): Answered {
  const target = readFields(ctx, z.object({ accessTokenID: id }), ["query"]);
  const outcome = target.ok
    ? await signOutDevice(core, session, target.fields.accessTokenID)
    : target;
  return outcome.ok ? sendNoContent(ctx) : outcome;
}

function toResource(ctx: Context, session: Session, device: Device): object {
  const agent = device.userAgent ? Bowser.parse(device.userAgent) : undefined;
  return {
    accessTokenID: device.tokenId,
    device: {
      name: device.name,
      os: agent?.os.name || null,
      browser: agent?.browser.name || null,
      platform: agent?.platform.type || null,
    },
    ipAddress: device.ipAddress,
    isCurrent: device.tokenId === session.tokenId,
    issued: toIsoTime(device.issuedAt),
    validUntil: toIsoTime(device.expiresAt),
    _links: { self: link(ctx, `/account/tokens?accessTokenID=${device.tokenId}`, "token") },
  };
}
