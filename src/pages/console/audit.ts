import * as z from "zod";
import { readAuditLog } from "../../core/features/administration/audit-log.ts";
import { EVENT_KINDS } from "../../core/model/audit-event.ts";
import type { Refusal } from "../../core/outcome.ts";
import { allClients } from "../../core/services/clients/find-client.ts";
import { pathAt } from "../../http/addresses.ts";
import { sendAuditExport } from "../../http/audit-export.ts";
import type { Context } from "../../http/context.ts";
import { auditFilter, readAuditFilter } from "../../http/input/audit-fields.ts";
import { readFields } from "../../http/input/fields.ts";
import { refuseRequest } from "../../http/refusals.ts";
import { DAY } from "../../platform/clock.ts";
import { typedValue } from "../forms/form.ts";
import type { Message } from "../forms/form-errors.ts";
import type { Page, SignedInRequest } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import { PAGE_SIZE, searchProblem } from "./accounts.ts";

const cursorField = z.object({
  before: z
    .string()
    .regex(/^\d{1,15}-\d{1,15}$/)
    .transform((cursor) => {
      const [at = 0, id = 0] = cursor.split("-").map(Number);
      return { at, id };
    })
    .optional(),
});

export const auditPage: Page = async (request) => {
  const { core, ctx, caller } = request;
  const [filter, cursor] = [readAuditFilter(ctx), readFields(ctx, cursorField, ["query"])];
  if (!filter.ok) {
    return showRefusal(request, filter);
  }
  const log = cursor.ok
    ? await readAuditLog(core, caller, { ...filter.fields, ...cursor.fields }, PAGE_SIZE)
    : cursor;
  if (!log.ok) {
    return showRefusal(request, log);
  }
  const typed = typedFilter(ctx);
  const last = log.hasMore ? log.events.at(-1) : undefined;
  const exportAs = (format: string): string =>
    pathAt(ctx, "/admin/audit/export", { ...typed, format });
  return showLog(request, {
    ...log,
    older: last && pathAt(ctx, ctx.path, { ...typed, before: `${last.at}-${last.id}` }),
    exports: { CSV: exportAs("csv"), NDJSON: exportAs("ndjson") },
    problem: log.accounts === 0 && { key: "refusal.accountNotFound" },
  });
};

export const auditExportPage: Page = async (request) => {
  const refusal = await sendAuditExport(request.core, request.ctx, request.caller);
  return refusal && showRefusal(request, refusal);
};

function showRefusal(request: SignedInRequest, refusal: Refusal): Promise<void> {
  request.ctx.status = 400;
  const errors = dateErrors(request.ctx, refusal);
  return showLog(request, errors ? { errors } : { problem: searchProblem(refusal) });
}

function dateErrors(ctx: Context, refusal: Refusal): Record<string, Message> | undefined {
  const field = refuseRequest.is(refusal, "bad_field") && refusal.field;
  if (field !== "from" && field !== "to") {
    return undefined;
  }
  const areDates = readFields(ctx, auditFilter, ["query"]).ok;
  return { [field]: { key: areDates ? "audit.badRange" : "audit.badDate" } };
}

async function showLog(request: SignedInRequest, data: object): Promise<void> {
  const { core, ctx } = request;
  const typed = typedFilter(ctx);
  const registered = (await allClients(core)).map((client) => client.clientID);
  return renderSignedInPage(request, "console/audit", {
    typed,
    events: [],
    errors: {},
    kinds: EVENT_KINDS,
    clientIDs: [...new Set([...registered, typed.clientID ?? []].flat())],
    days: core.settings.auditRetention / DAY,
    ...data,
  });
}

function typedFilter(ctx: Context): Record<string, string | undefined> {
  return Object.fromEntries(
    auditFilter.keyof().options.map((name) => [name, typedValue(ctx, name)]),
  );
}
