import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import {
  type Device,
  listDevices,
  signOutDevice,
} from "../../../core/features/devices/access-tokens.ts";
import type { Caller } from "../../../core/model/actor.ts";
import type { Context } from "../../../http/context.ts";
import { readFields } from "../../../http/input/fields.ts";
import { id } from "../../../http/input/values.ts";
import { readUserAgent } from "../../../http/user-agent.ts";
import { toIsoTime } from "../../../platform/clock.ts";
import { link } from "../hal.ts";
import { isForOne, readListQuery, sendList, sendOnly } from "./lists.ts";
import { type ResourceOutcome, sendNoContent } from "./resource-route.ts";

const SORTABLE = ["accessTokenID", "issued", "validUntil"] as const;

export const tokenFilter = z.object({ accountID: id.optional(), accessTokenID: id.optional() });

export async function getTokens(core: Core, ctx: Context, caller: Caller): ResourceOutcome {
  const query = readListQuery(ctx, tokenFilter, SORTABLE);
  if (!query.ok) {
    return query;
  }
  const { accountID: accountUuid, accessTokenID: tokenId } = query.filter;
  const listed = await listDevices(core, caller, { accountUuid, tokenId }, query.paging);
  if (!listed.ok) {
    return listed;
  }
  const items = await Promise.all(listed.items.map((device) => toResource(ctx, caller, device)));
  return isForOne(ctx, tokenId)
    ? sendOnly(ctx, items)
    : sendList(ctx, "ec:account/token", { ...listed, items }, query.paging);
}

export async function deleteToken(core: Core, ctx: Context, caller: Caller): ResourceOutcome {
  const target = readFields(ctx, z.object({ accessTokenID: id }), ["query"]);
  const outcome = target.ok
    ? await signOutDevice(core, caller, target.fields.accessTokenID)
    : target;
  return outcome.ok ? sendNoContent(ctx) : outcome;
}

async function toResource(ctx: Context, caller: Caller, device: Device): Promise<object> {
  return {
    accessTokenID: device.tokenId,
    device: { name: device.name, ...(await readUserAgent(device.userAgent)) },
    ipAddress: device.ipAddress,
    isCurrent: device.tokenId === caller.tokenId,
    issued: toIsoTime(device.issuedAt),
    validUntil: toIsoTime(device.expiresAt),
    _links: { self: link(ctx, `/account/tokens?accessTokenID=${device.tokenId}`, "token") },
  };
}
