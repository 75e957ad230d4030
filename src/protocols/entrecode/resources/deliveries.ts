import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import {
  describeMail,
  MAIL_FATES,
  readAccountMails,
} from "../../../core/features/delivery/account-mails.ts";
import {
  CHANNELS,
  DELIVERY_STATES,
  type Delivery,
  listDeliveries,
} from "../../../core/features/delivery/deliveries.ts";
import {
  discardDelivery,
  retryDeliveries,
} from "../../../core/features/delivery/retry-deliveries.ts";
import type { Actor } from "../../../core/model/actor.ts";
import { findAccountFor } from "../../../core/services/permissions/permissions.ts";
import type { Context } from "../../../http/context.ts";
import { deliveryFilter } from "../../../http/input/delivery-fields.ts";
import { invalidField, readFields, readOptionalBodyFields } from "../../../http/input/fields.ts";
import { id } from "../../../http/input/values.ts";
import type { BadField } from "../../../http/refusals.ts";
import { toIsoTime } from "../../../platform/clock.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import { link } from "../hal.ts";
import { isForOne, readListQuery, sendList, sendOnly, sendSlice } from "./lists.ts";
import { type ResourceOutcome, sendNoContent } from "./resource-route.ts";

const MAILS_LISTED = 1000;

const time = z.iso.datetime();
const maybeText = z.string().nullable();

export const mailFilter = z.object({ accountID: id });

export const deliverySchema = z.object({
  deliveryID: z.guid().describe("The message's ID"),
  channel: z.enum(CHANNELS).describe("What sort of message it is"),
  state: z.enum(DELIVERY_STATES).describe("Where its delivery stands"),
  kind: maybeText.describe("The kind of mail, or the webhook's event type"),
  recipient: maybeText.describe("An email address, a webhook endpoint's host, or a `clientID`"),
  webhookID: maybeText.describe("The endpoint that a webhook goes to"),
  accountID: maybeText.describe("The account that the message is about"),
  attempts: z.int().describe("How many attempts Foyer has made"),
  cause: maybeText.describe("Why the last attempt failed"),
  canRetry: z.boolean().describe("Whether you can retry it now"),
  created: time.describe("When it was queued"),
  nextTry: time.nullable().describe("When Foyer tries next"),
});

export const mailSchema = z.object({
  mailID: z.guid().describe("The mail's ID, which is its `deliveryID` while it is in the outbox"),
  kind: z.string().describe("The kind of mail"),
  to: maybeText.describe("The email address"),
  fate: z.enum(MAIL_FATES).describe("What became of it"),
  cause: maybeText.describe("An explanation of its fate, such as the mail server's error"),
  times: z
    .int()
    .describe("How many mails this entry stands for, as repeats of a held mail are combined"),
  created: time.describe("When it was requested"),
  settled: time.nullable().describe("When its fate became final"),
  nextTry: time.nullable().describe("When Foyer tries next"),
});

export const retryResult = z.object({ retried: z.int() });

export async function getDeliveries(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readListQuery(ctx, deliveryFilter, ["created"]);
  if (!query.ok) {
    return query;
  }
  const listed = await listDeliveries(core, actor, query.filter, query.paging);
  if (!listed.ok) {
    return listed;
  }
  const items = await mapInTurns(listed.items, (delivery) => toResource(ctx, delivery));
  return isForOne(ctx, query.filter.deliveryID)
    ? sendOnly(ctx, items)
    : sendList(ctx, "ec:delivery", { ...listed, items }, query.paging);
}

export async function postRetry(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  // From the body too: a filter that was overlooked would widen the retry to everything.
  const input = readOptionalBodyFields(ctx, deliveryFilter, ["query", "body"]);
  const retried = input.ok
    ? (checkNoEmptyId(ctx) ?? (await retryDeliveries(core, actor, input.fields)))
    : input;
  if (!retried.ok) {
    return retried;
  }
  ctx.status = 202;
  ctx.body = { retried: retried.count };
  return undefined;
}

/** As a script sends for a variable that is not set. It would else count as no filter. */
function checkNoEmptyId({ state: { query, body } }: Context): BadField | undefined {
  for (const field of ["deliveryID", "webhookID"]) {
    if (query.get(field.toLowerCase()) === "") {
      return invalidField("query", field);
    }
    if (body.fields.has(field) && !body.fields.get(field)) {
      return invalidField("body", field);
    }
  }
  return undefined;
}

export async function deleteDelivery(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const input = readFields(ctx, z.object({ deliveryID: id }), ["query"]);
  const outcome = input.ok ? await discardDelivery(core, actor, input.fields.deliveryID) : input;
  return outcome.ok ? sendNoContent(ctx) : outcome;
}

export async function getMails(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readListQuery(ctx, mailFilter, []);
  if (!query.ok) {
    return query;
  }
  const found = await findAccountFor(core, actor, query.filter.accountID);
  const read = found.ok ? await readAccountMails(core, actor, found.account, MAILS_LISTED) : found;
  return read.ok
    ? sendSlice(ctx, "ec:account/mail", read.mails.map(describeMail), query.paging)
    : read;
}

function toResource(ctx: Context, delivery: Delivery): object {
  const { id: deliveryID, createdAt, nextTryAt, isUnderWay, obstacle, ...rest } = delivery;
  return {
    deliveryID,
    ...rest,
    canRetry: !obstacle && !isUnderWay,
    created: toIsoTime(createdAt),
    nextTry: toIsoTime(nextTryAt),
    _links: {
      self: link(ctx, `/delivery?deliveryID=${deliveryID}`, "delivery"),
      "ec:delivery/retry": link(ctx, `/delivery/retry?deliveryID=${deliveryID}`),
    },
  };
}
