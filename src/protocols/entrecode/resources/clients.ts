import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import {
  listClients,
  registerClient,
  removeClient,
  replaceClient,
} from "../../../core/features/administration/manage-clients.ts";
import type { Actor } from "../../../core/model/actor.ts";
import type { Client } from "../../../core/model/client.ts";
import { toDefinition } from "../../../core/model/client-definition.ts";
import type { Success } from "../../../core/outcome.ts";
import type { Context } from "../../../http/context.ts";
import { readFields, text } from "../../../http/input/fields.ts";
import { type BadBody, refuseRequest } from "../../../http/refusals.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import { type Link, link, type Resource, sendHal } from "../hal.ts";
import { isForOne, readListQuery, sendList, sendOnly } from "./lists.ts";
import { type ResourceOutcome, sendCreated, sendNoContent } from "./resource-route.ts";

export const SORTABLE = ["clientID", "name"] as const;

export const clientField = z.object({ clientID: text });

export const clientFilter = clientField.partial();

export async function getClients(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readListQuery(ctx, clientFilter, SORTABLE);
  if (!query.ok) {
    return query;
  }
  const listed = await listClients(core, actor, query.filter.clientID, query.paging);
  if (!listed.ok) {
    return listed;
  }
  const items = await mapInTurns(listed.items, (client) => toResource(ctx, client));
  return isForOne(ctx, query.filter.clientID)
    ? sendOnly(ctx, items)
    : sendList(ctx, "ec:acc/client", { ...listed, items }, query.paging);
}

export async function postClient(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const body = writtenClient(ctx);
  const outcome = body.ok ? await registerClient(core, actor, body.written) : body;
  return outcome.ok ? sendCreated(ctx, toResource(ctx, outcome.client)) : outcome;
}

export async function putClient(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, clientField, ["query"]);
  if (!target.ok) {
    return target;
  }
  const body = writtenClient(ctx);
  const outcome = body.ok
    ? await replaceClient(core, actor, target.fields.clientID, body.written)
    : body;
  return outcome.ok ? sendHal(ctx, toResource(ctx, outcome.client)) : outcome;
}

export async function deleteClient(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, clientField, ["query"]);
  const outcome = target.ok ? await removeClient(core, actor, target.fields.clientID) : target;
  return outcome.ok ? sendNoContent(ctx) : outcome;
}

/** A resource that was read comes back with HAL's own keys. */
export function writtenClient({
  state: { body },
}: Context): Success<{ written: object }> | BadBody {
  const entries = [...body.fields].filter(([key]) => !key.startsWith("_"));
  return body.fault
    ? refuseRequest("bad_body", { fault: body.fault })
    : { ok: true, written: Object.fromEntries(entries) };
}

function toResource(ctx: Context, client: Client): Resource {
  return { ...toDefinition(client), _links: { self: selfLink(ctx, client) } };
}

function selfLink(ctx: Context, { clientID }: Client): Link {
  return link(ctx, `/client?clientID=${clientID}`, "client");
}
