import { Readable } from "node:stream";
import * as z from "zod";
import type { Core } from "../core/core.ts";
import { type AuditEvent, exportAuditLog } from "../core/features/administration/audit-log.ts";
import { labelOf } from "../core/model/account.ts";
import type { Actor } from "../core/model/actor.ts";
import type { Refusal } from "../core/outcome.ts";
import { toIsoTime } from "../platform/clock.ts";
import { openCsv } from "../platform/csv.ts";
import { sentenceOf } from "../ui/event-sentence.ts";
import type { Context } from "./context.ts";
import { readAuditFilter } from "./input/audit-fields.ts";
import { readFields } from "./input/fields.ts";

export const formatField = z.object({ format: z.enum(["csv", "ndjson"]).default("ndjson") });

const TYPES = { csv: "text/csv; charset=utf-8", ndjson: "application/x-ndjson" };

const maybeText = z.string().nullable();

/** An event in the API and in an export. */
export const eventSchema = z.object({
  eventID: z.int(),
  created: z.iso.datetime(),
  kind: z.string(),
  sentence: z
    .string()
    .describe("A description for people to read. Its wording may change in any release."),
  accountID: z.guid().nullable(),
  account: maybeText.describe("The account's current email address or username"),
  actorID: z.guid().nullable().describe("Set only if the actor is not the account itself"),
  actor: maybeText,
  actorClientID: maybeText,
  clientID: maybeText,
  ipAddress: maybeText,
  detail: maybeText,
  times: z.int().describe("A refusal that repeats within an hour is one event"),
  lastRepeated: z.iso.datetime().nullable(),
});

export function describeEvent(ctx: Context, event: AuditEvent): z.output<typeof eventSchema> {
  const { id, at, kind, account, actor, actorClientID, clientID, detail } = event;
  const [accountLabel = null, actorLabel = null] = [account, actor].map((one) =>
    one && one.state !== "deleted" ? labelOf(one) : null,
  );
  return {
    eventID: id,
    created: toIsoTime(at),
    kind,
    sentence: sentenceOf(ctx.state.site.catalogues.translator("en"), event).text,
    accountID: account?.uuid ?? null,
    account: accountLabel,
    actorID: actor?.uuid ?? null,
    actor: actorLabel,
    actorClientID,
    clientID,
    ipAddress: event.ipAddress || null,
    detail,
    times: (event.repeats ?? 0) + 1,
    lastRepeated: toIsoTime(event.repeatedAt),
  };
}

/** Answers with a file of the events that the query asks for, without holding them all in memory. */
export async function sendAuditExport(
  core: Core,
  ctx: Context,
  actor: Actor,
): Promise<Refusal | undefined> {
  const [filter, wish] = [readAuditFilter(ctx), readFields(ctx, formatField, ["query"])];
  if (!filter.ok) {
    return filter;
  }
  if (!wish.ok) {
    return wish;
  }
  const exported = await exportAuditLog(core, actor, filter.fields);
  if (!exported.ok) {
    return exported;
  }
  const { format } = wish.fields;
  ctx.attachment(`audit-log-${toIsoTime(core.clock.now()).slice(0, 10)}.${format}`);
  ctx.set("Content-Type", TYPES[format]);
  ctx.body = Readable.from(toText(ctx, exported.batches, format), { objectMode: false });
  return undefined;
}

async function* toText(
  ctx: Context,
  batches: AsyncIterable<AuditEvent[]>,
  format: keyof typeof TYPES,
): AsyncGenerator<string> {
  const csv = format === "csv" ? await openCsv() : undefined;
  const columns = eventSchema.keyof().options;
  if (csv) {
    yield csv.header(columns);
  }
  for await (const batch of batches) {
    const lines = batch.map((event) => {
      const described = describeEvent(ctx, event);
      return csv
        ? csv.row(columns.map((column) => String(described[column] ?? "")))
        : `${JSON.stringify(described)}\n`;
    });
    yield lines.join("");
  }
}
