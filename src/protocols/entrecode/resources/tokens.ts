import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { createApiAccountToken } from "../../../core/features/administration/api-account-token.ts";
import {
  type Device,
  listDevices,
  signOutDevice,
} from "../../../core/features/devices/access-tokens.ts";
import { type Actor, type Backend, type Caller, signInOf } from "../../../core/model/actor.ts";
import { findClient } from "../../../core/services/clients/find-client.ts";
import type { Context } from "../../../http/context.ts";
import { checkOptionalBody, readFields, text } from "../../../http/input/fields.ts";
import { id } from "../../../http/input/values.ts";
import { programAttempt } from "../../../http/json-api/attempt.ts";
import { toIsoTime } from "../../../platform/clock.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import { readUserAgent } from "../../../platform/user-agent.ts";
import { link } from "../hal.ts";
import { sendApiToken } from "./api-token.ts";
import { isForOne, readListQuery, sendList, sendOnly } from "./lists.ts";
import { type ResourceOutcome, sendNoContent } from "./resource-route.ts";

export const SORTABLE = ["accessTokenID", "issued", "validUntil"] as const;

export const tokenFilter = z.object({
  accountID: id
    .optional()
    .describe("The account whose tokens to list. The default is the caller's own"),
  accessTokenID: id.optional().describe("Returns this one token instead of a list"),
});

export const newTokenFields = z.object({
  accountID: id,
  clientID: text
    .optional()
    .describe(
      "The client that the token is for. The default is the client of the account's latest token",
    ),
});

export async function getTokens(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readListQuery(ctx, tokenFilter, SORTABLE);
  if (!query.ok) {
    return query;
  }
  const { accountID: accountUuid, accessTokenID: tokenId } = query.filter;
  const listed = await listDevices(core, actor, { accountUuid, tokenId }, query.paging);
  if (!listed.ok) {
    return listed;
  }
  const items = await mapInTurns(listed.items, (device) => toResource(ctx, actor, device));
  return isForOne(ctx, tokenId)
    ? sendOnly(ctx, items)
    : sendList(ctx, "ec:account/token", { ...listed, items }, query.paging);
}

export async function postToken(
  core: Core,
  ctx: Context,
  actor: Caller | Backend,
): ResourceOutcome {
  const input = checkOptionalBody(ctx) ?? readFields(ctx, newTokenFields, ["query", "body"]);
  if (!input.ok) {
    return input;
  }
  const { accountID, clientID } = input.fields;
  const named = clientID === undefined ? undefined : await findClient(core, clientID);
  if (named && !named.ok) {
    return named;
  }
  const attempt = { ...programAttempt(ctx, "entrecode", actor.meta), client: named?.client };
  const outcome = await createApiAccountToken(core, actor, accountID, attempt);
  return outcome.ok ? sendApiToken(ctx, outcome) : outcome;
}

export async function deleteToken(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, z.object({ accessTokenID: id }), ["query"]);
  const outcome = target.ok
    ? await signOutDevice(core, actor, target.fields.accessTokenID)
    : target;
  return outcome.ok ? sendNoContent(ctx) : outcome;
}

async function toResource(ctx: Context, actor: Actor, device: Device): Promise<object> {
  return {
    accessTokenID: device.tokenId,
    device: { name: device.name, ...(await readUserAgent(device.userAgent)) },
    ipAddress: device.ipAddress,
    isCurrent: device.tokenId === signInOf(actor)?.tokenId,
    issued: toIsoTime(device.issuedAt),
    validUntil: toIsoTime(device.expiresAt),
    _links: { self: link(ctx, `/account/tokens?accessTokenID=${device.tokenId}`, "token") },
  };
}
