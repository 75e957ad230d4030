import * as z from "zod";
import { readAuditLog } from "../../core/features/administration/audit-log.ts";
import { EVENT_KINDS } from "../../core/model/audit-event.ts";
import { allClients } from "../../core/services/clients/find-client.ts";
import { pathAt } from "../../http/addresses.ts";
import { readFields, text } from "../../http/input/fields.ts";
import { DAY } from "../../platform/clock.ts";
import { typedValue } from "../forms/form.ts";
import type { Page } from "../signed-in/guards.ts";
import { renderSignedInPage } from "../signed-in/shell.ts";
import { PAGE_SIZE, searchProblem } from "./accounts.ts";

const filterFields = z.object({
  account: text.max(800).optional(),
  clientID: text.max(200).optional(),
  kind: z.enum(EVENT_KINDS).optional(),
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
  const [account, clientID, kind] = ["account", "clientID", "kind"].map((name) =>
    typedValue(ctx, name),
  );
  const typed = { account, clientID, kind };
  const input = readFields(ctx, filterFields, ["query"]);
  const log = input.ok ? await readAuditLog(core, caller, input.fields, PAGE_SIZE) : input;

  const last = log.ok && log.hasMore ? log.events.at(-1) : undefined;
  const before = last && `${last.at}-${last.id}`;
  const registered = (await allClients(core)).map((client) => client.clientID);
  const isUnknown = !log.ok && log.reason === "account_not_found";
  ctx.status = log.ok ? 200 : 400;
  return renderSignedInPage(request, "console/audit", {
    typed,
    events: log.ok ? log.events : [],
    older: before && pathAt(ctx, ctx.path, { ...typed, before }),
    kinds: EVENT_KINDS,
    clientIDs: [...new Set([...registered, clientID ?? []].flat())],
    days: core.settings.auditRetention / DAY,
    problem: !log.ok && (isUnknown ? { key: "refusal.accountNotFound" } : searchProblem(log)),
  });
};
