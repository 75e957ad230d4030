import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { exportClients } from "../../../core/features/administration/export-clients.ts";
import {
  LOCK_OUT_CAUSES,
  lockOutsByChange,
  lockOutsWithoutClient,
  lockOutsWithoutGroup,
} from "../../../core/features/administration/lock-outs.ts";
import { readClientsFileState } from "../../../core/features/administration/manage-clients.ts";
import { searchGroups } from "../../../core/features/administration/manage-groups.ts";
import { listRefusedRequests } from "../../../core/features/administration/refused-requests.ts";
import type { Actor } from "../../../core/model/actor.ts";
import { CLIENTS_SCHEMA_PATH, clientsSchema } from "../../../core/model/clients-schema.ts";
import { refuse } from "../../../core/model/refusals.ts";
import { REQUEST_PROTOCOLS } from "../../../core/model/refused-request.ts";
import type { Refusal, Success } from "../../../core/outcome.ts";
import type { Context, Routes } from "../../../http/context.ts";
import { readFields, text } from "../../../http/input/fields.ts";
import { toIsoTime } from "../../../platform/clock.ts";
import { link, sendHal } from "../hal.ts";
import { clientField, clientFilter, writtenClient } from "./clients.ts";
import { readListQuery, sendList } from "./lists.ts";
import { type ResourceOutcome, resourceRoute } from "./resource-route.ts";

// What the console tells about clients. None of it changes anything.

const maybeText = z.string().nullable();

export const CLIENT_REPORTS = {
  "refused-request": z.object({
    protocol: z
      .enum(REQUEST_PROTOCOLS)
      .describe("OpenID Connect, the redirect flow or forward auth"),
    clientID: maybeText.describe("The client that the request named"),
    error: z.string().describe("The error code"),
    description: z.string().describe("The error in words"),
    parameter: maybeText.describe("The parameter that was wrong"),
    received: maybeText.describe("The value that the app sent"),
    registered: z.array(z.string()).describe("The values that are registered now"),
    hint: maybeText.describe(
      "How the received value differs from a registered one, if they are close",
    ),
    isMended: z.boolean().describe("Whether the missing ID, URI or site has been registered since"),
    count: z.int().describe("How often the request was made"),
    first: z.iso.datetime().describe("When it was first made"),
    last: z.iso.datetime().describe("When it was last made"),
  }),
  "lock-outs": z.object({
    lockOuts: z.array(
      z.object({
        clientID: z.string(),
        name: z.string(),
        accounts: z.int(),
        cause: z.enum(LOCK_OUT_CAUSES),
        sentence: z.string(),
      }),
    ),
  }),
  "clients-file": z.object({
    path: z.string().describe("The file that this node reads"),
    fault: maybeText.describe(
      "The mistake in the file, if any. The node then keeps using the last good version",
    ),
    faultSince: z.iso.datetime().nullable().describe("When the node first saw that mistake"),
  }),
  "clients-export": z.object({
    clients: z.array(z.looseObject({})).describe("The clients, as entries for a clients file"),
    notes: z.array(z.string()).describe("Remarks about the export"),
  }),
};

export const lockOutFilter = z.object({
  clientID: text.optional().describe("The client that you mean to delete. Send this or `groupID`"),
  groupID: z.guid().optional().describe("The group that you mean to delete"),
});

export function addClientReports(router: Routes, core: Core): void {
  router.get("/client/refused-requests", resourceRoute(core, getRefusedRequests));
  router.get("/client/lock-outs", resourceRoute(core, getLockOuts));
  router.post("/client/lock-outs", resourceRoute(core, postLockOuts));
  router.get("/client/file", resourceRoute(core, getFile));
  router.get("/client/export", resourceRoute(core, getExport));
  router.get(CLIENTS_SCHEMA_PATH, (ctx) => {
    ctx.body = clientsSchema();
  });
}

async function getRefusedRequests(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readListQuery(ctx, clientFilter, []);
  if (!query.ok) {
    return query;
  }
  const listed = await listRefusedRequests(core, actor, query.filter.clientID, query.paging);
  if (!listed.ok) {
    return listed;
  }
  const items = listed.items.map(({ client: _, repeats, firstAt, lastAt, hint, ...same }) => ({
    ...same,
    hint: hint ?? null,
    count: repeats + 1,
    first: toIsoTime(firstAt),
    last: toIsoTime(lastAt),
  }));
  return sendList(ctx, "ec:acc/client/refused-requests", { ...listed, items }, query.paging);
}

async function getLockOuts(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readFields(ctx, lockOutFilter, ["query"]);
  if (!query.ok) {
    return query;
  }
  if (query.fields.groupID === undefined) {
    const named = readFields(ctx, clientField, ["query"]);
    return send(
      ctx,
      named.ok ? await lockOutsWithoutClient(core, actor, named.fields.clientID) : named,
    );
  }
  const first = { page: 1, size: 1, sort: [] };
  const found = await searchGroups(core, actor, { id: query.fields.groupID }, first);
  if (!found.ok) {
    return found;
  }
  const [group] = found.items;
  return send(ctx, group ? await lockOutsWithoutGroup(core, actor, group) : refuse("not_found"));
}

async function postLockOuts(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const named = readFields(ctx, clientField, ["query"]);
  if (!named.ok) {
    return named;
  }
  const body = writtenClient(ctx);
  return send(
    ctx,
    body.ok ? await lockOutsByChange(core, actor, named.fields.clientID, body.written) : body,
  );
}

async function getFile(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const read = await readClientsFileState(core, actor);
  if (!read.ok) {
    return read;
  }
  const { path, fault } = read;
  const faultSince = toIsoTime(fault?.since ?? null);
  return send(ctx, { ok: true, path, fault: fault?.message ?? null, faultSince });
}

async function getExport(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  return send(ctx, await exportClients(core, actor));
}

function send<Report extends Success>(ctx: Context, outcome: Report | Refusal): Refusal | void {
  if (!outcome.ok) {
    return outcome;
  }
  const { ok: _, ...report } = outcome;
  return sendHal(ctx, { ...report, _links: { self: link(ctx, ctx.path) } });
}
