import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import {
  createEndpoint,
  editEndpoint,
  listEndpoints,
  removeEndpoint,
  rotateSecret,
  type ShownEndpoint,
  testEndpoint,
} from "../../../core/features/delivery/manage-webhooks.ts";
import type { Actor } from "../../../core/model/actor.ts";
import type { Context } from "../../../http/context.ts";
import { endpointFields, webhookID } from "../../../http/input/delivery-fields.ts";
import { readBodyFields, readFields, readOptionalBodyFields } from "../../../http/input/fields.ts";
import { toIsoTime } from "../../../platform/clock.ts";
import { link, type Resource, sendHal } from "../hal.ts";
import { isForOne, readListQuery, sendOnly, sendSlice } from "./lists.ts";
import { type ResourceOutcome, sendCreated, sendNoContent } from "./resource-route.ts";

const flag = z.union([z.boolean(), z.stringbool()]).optional();
const target = z.object({ webhookID });

export const webhookFilter = target.partial();
export const newWebhookFields = endpointFields.extend({ enabled: flag });
export const webhookEditFields = newWebhookFields.partial();
export const rotationFields = z.object({
  endOld: flag.describe(
    "`true` retires the old secret at once. Otherwise Foyer signs with both for 24 hours",
  ),
});

export const webhookSchema = z.object({
  webhookID: z.string().describe("The endpoint's ID"),
  url: z
    .string()
    .describe(
      "Where Foyer posts events. A caller who cannot change it sees it only up to the host",
    ),
  description: z.string().nullable().describe("Your note about the endpoint"),
  types: z.array(z.string()).describe("The event types that it receives. An empty list means all"),
  enabled: z.boolean().describe("Whether it receives events"),
  disabledBy: z
    .enum(["administrator", "receiver"])
    .nullable()
    .describe("Who disabled it. A receiver does so by answering 410"),
  disabled: z.iso.datetime().nullable().describe("When it was disabled"),
  lockedBy: z.string().nullable().describe("The environment variable that defines it, if any"),
  secret: z
    .string()
    .optional()
    .describe("The signing secret. Present only in the response that creates or rotates it"),
  oldSecretUntil: z.iso
    .datetime()
    .nullable()
    .describe("Until when Foyer also signs with the previous secret"),
  queue: z
    .object({ waiting: z.int(), failing: z.int(), abandoned: z.int() })
    .describe("How many of its events are in the outbox, by state"),
  created: z.iso.datetime().nullable().describe("When it was added"),
});

export const testResult = z.object({ delivered: z.boolean(), cause: z.string().nullable() });

export async function getWebhooks(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readListQuery(ctx, webhookFilter, []);
  if (!query.ok) {
    return query;
  }
  const { filter, paging } = query;
  const listed = await listEndpoints(core, actor, filter.webhookID);
  if (!listed.ok) {
    return listed;
  }
  const all = listed.endpoints.map((endpoint) => toResource(ctx, endpoint));
  return isForOne(ctx, filter.webhookID)
    ? sendOnly(ctx, all)
    : sendSlice(ctx, "ec:webhook", all, paging);
}

export async function postWebhook(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const input = readBodyFields(ctx, newWebhookFields);
  const made = input.ok
    ? await createEndpoint(core, actor, { ...input.fields, isEnabled: input.fields.enabled })
    : input;
  return made.ok ? sendCreated(ctx, toResource(ctx, made.endpoint, made.secret)) : made;
}

export function putWebhook(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  return onWebhook(ctx, async (id) => {
    const input = readBodyFields(ctx, webhookEditFields);
    if (!input.ok) {
      return input;
    }
    // Null and the empty text are read as no value, and here they take the description away.
    const { enabled, description = ctx.state.body.fields.has("description") ? "" : undefined } =
      input.fields;
    const edit = { ...input.fields, description, isEnabled: enabled };
    const saved = await editEndpoint(core, actor, id, edit);
    return saved.ok ? sendHal(ctx, toResource(ctx, saved.endpoint)) : saved;
  });
}

export function deleteWebhook(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  return onWebhook(ctx, async (id) => {
    const removed = await removeEndpoint(core, actor, id);
    return removed.ok ? sendNoContent(ctx) : removed;
  });
}

export function postWebhookSecret(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  return onWebhook(ctx, async (id) => {
    const input = readOptionalBodyFields(ctx, rotationFields);
    const made = input.ok
      ? await rotateSecret(core, actor, id, { endsOld: input.fields.endOld })
      : input;
    return made.ok ? sendHal(ctx, toResource(ctx, made.endpoint, made.secret)) : made;
  });
}

export function postWebhookTest(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  return onWebhook(ctx, async (id) => {
    const tested = await testEndpoint(core, actor, id);
    if (!tested.ok) {
      return tested;
    }
    ctx.body = { delivered: tested.cause === undefined, cause: tested.cause ?? null };
    return undefined;
  });
}

async function onWebhook(ctx: Context, act: (id: string) => ResourceOutcome): ResourceOutcome {
  const input = readFields(ctx, target, ["query"]);
  return input.ok ? act(input.fields.webhookID) : input;
}

function toResource(ctx: Context, endpoint: ShownEndpoint, secret?: string): Resource {
  const { id, url, description, types, disabledBy, lockedBy, queue } = endpoint;
  const query = `?webhookID=${id}`;
  return {
    webhookID: id,
    url,
    description,
    types,
    enabled: disabledBy === null,
    disabledBy,
    disabled: toIsoTime(endpoint.disabledAt),
    lockedBy,
    secret,
    oldSecretUntil: toIsoTime(endpoint.oldSecretUntil),
    queue,
    created: toIsoTime(endpoint.createdAt),
    _links: {
      self: link(ctx, `/webhook${query}`, "webhook"),
      "ec:webhook/secret": link(ctx, `/webhook/secret${query}`),
      "ec:webhook/test": link(ctx, `/webhook/test${query}`),
      "ec:deliveries": link(ctx, `/delivery${query}`),
    },
  };
}
