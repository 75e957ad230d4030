import * as z from "zod";
import { EVENT_KINDS } from "../../core/model/audit-event.ts";
import type { Success } from "../../core/outcome.ts";
import type { Context } from "../context.ts";
import type { BadField } from "../refusals.ts";
import { invalidField, readFields, text } from "./fields.ts";
import { instant } from "./values.ts";

/** The same in the console and in the API. */
export const auditFilter = z.object({
  account: text.max(800).optional(),
  clientID: text.max(200).optional(),
  kind: z.enum(EVENT_KINDS).optional(),
  from: instant("start").optional(),
  to: instant("end").optional(),
});

export function readAuditFilter(
  ctx: Context,
): Success<{ fields: z.output<typeof auditFilter> }> | BadField {
  const input = readFields(ctx, auditFilter, ["query"]);
  const { from = -Infinity, to = Infinity } = input.ok ? input.fields : {};
  return from > to ? invalidField("query", "to") : input;
}
