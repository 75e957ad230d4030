import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import { listAuditEvents } from "../../../core/features/administration/audit-log.ts";
import type { Actor } from "../../../core/model/actor.ts";
import { describeEvent } from "../../../http/audit-export.ts";
import type { Context } from "../../../http/context.ts";
import { readAuditFilter } from "../../../http/input/audit-fields.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import { readListQuery, sendList } from "./lists.ts";
import type { ResourceOutcome } from "./resource-route.ts";

export async function getAuditEvents(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const filter = readAuditFilter(ctx);
  if (!filter.ok) {
    return filter;
  }
  const query = readListQuery(ctx, z.object({}), ["created"]);
  if (!query.ok) {
    return query;
  }
  const listed = await listAuditEvents(core, actor, filter.fields, query.paging);
  if (!listed.ok) {
    return listed;
  }
  const items = await mapInTurns(listed.items, (event) => describeEvent(ctx, event));
  return sendList(ctx, "ec:event", { ...listed, items }, query.paging);
}
