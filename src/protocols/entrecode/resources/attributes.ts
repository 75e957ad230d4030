import * as z from "zod";
import type { Core } from "../../../core/core.ts";
import {
  countHolders,
  createAttribute,
  editAttribute,
  listAttributes,
  removeAttribute,
} from "../../../core/features/attributes/manage-attributes.ts";
import type { Actor } from "../../../core/model/actor.ts";
import { type Attribute, attributeDefinition } from "../../../core/model/attribute.ts";
import type { Context } from "../../../http/context.ts";
import { readBodyFields, readFields, text } from "../../../http/input/fields.ts";
import { curies, link, type Resource, sendHal } from "../hal.ts";
import { isForOne, readListQuery, sendList, sendOnly } from "./lists.ts";
import { type ResourceOutcome, sendCreated, sendNoContent } from "./resource-route.ts";

export const attributeFilter = z.object({
  name: text.max(100).optional().describe("Returns this one attribute instead of a list"),
});

/** The body as it came, for core to check. */
export const attributeFields = attributeDefinition.extend({
  choices: z.array(z.string()).optional(),
});

export const attributeResource = attributeFields.extend({
  accounts: z
    .int()
    .optional()
    .describe(
      "How many accounts have a value. Present only when you read one attribute by its name",
    ),
});

/** In the order in which forms show them. */
export async function getAttributes(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const query = readListQuery(ctx, attributeFilter, ["name"] as const);
  if (!query.ok) {
    return query;
  }
  const listed = await listAttributes(core, actor);
  if (!listed.ok) {
    return listed;
  }
  const { filter, paging } = query;
  const found = listed.attributes.filter(({ name }) => name === (filter.name ?? name));
  if (isForOne(ctx, filter.name)) {
    const counted = found.map(async (one) => ({
      accounts: await countHolders(core, one),
      ...toResource(ctx, one),
    }));
    return sendOnly(ctx, await Promise.all(counted));
  }
  for (const { isDescending } of paging.sort) {
    found.sort((one, other) => one.name.localeCompare(other.name) * (isDescending ? -1 : 1));
  }
  const page = found.slice((paging.page - 1) * paging.size, paging.page * paging.size);
  const items = page.map((attribute) => toResource(ctx, attribute));
  return sendList(ctx, "ec:attribute", { items, total: found.length }, paging);
}

export async function postAttribute(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const body = readBodyFields(ctx, z.object({}));
  const made = body.ok ? await createAttribute(core, actor, definitionIn(ctx)) : body;
  return made.ok ? sendCreated(ctx, toResource(ctx, made.attribute)) : made;
}

export async function putAttribute(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, attributeFilter.required(), ["query"]);
  if (!target.ok) {
    return target;
  }
  const body = readBodyFields(ctx, z.object({}));
  const edited = body.ok
    ? await editAttribute(core, actor, target.fields.name, definitionIn(ctx))
    : body;
  return edited.ok ? sendHal(ctx, toResource(ctx, edited.attribute)) : edited;
}

export async function deleteAttribute(core: Core, ctx: Context, actor: Actor): ResourceOutcome {
  const target = readFields(ctx, attributeFilter.required(), ["query"]);
  const outcome = target.ok ? await removeAttribute(core, actor, target.fields.name) : target;
  return outcome.ok ? sendNoContent(ctx) : outcome;
}

function definitionIn({ state }: Context): object {
  return Object.fromEntries(state.body.fields);
}

function toResource(ctx: Context, attribute: Attribute): Resource {
  return {
    ...attribute,
    _links: {
      self: link(ctx, `/attribute?name=${attribute.name}`, "attribute"),
      curies: curies(ctx),
      collection: link(ctx, "/attribute"),
    },
  };
}
