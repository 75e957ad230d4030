import * as z from "zod";
import type { Order, Page, PageRequest } from "../../../core/model/paging.ts";
import { refuse } from "../../../core/model/refusals.ts";
import type { Refusal, Success } from "../../../core/outcome.ts";
import { urlAt } from "../../../http/addresses.ts";
import type { Context } from "../../../http/context.ts";
import { invalidField, readFields, text } from "../../../http/input/fields.ts";
import { wholeNumber } from "../../../http/input/values.ts";
import type { BadField } from "../../../http/refusals.ts";
import { toLongJson } from "../../../platform/long-json.ts";
import { curies, type Link, sendHal } from "../hal.ts";

const DEFAULT_SIZE = 10;
const MAX_SIZE = 1000;

export const pagingFields = z.object({
  page: wholeNumber(1, 1e9).default(1).describe("The page number, starting at 1"),
  size: wholeNumber(0, Number.MAX_SAFE_INTEGER)
    .default(DEFAULT_SIZE)
    .describe("Items per page: 10 by default and at most 1,000. `0` means 1,000"),
  sort: text
    .optional()
    .describe("Comma-separated field names. Put `-` before a name to sort in descending order"),
});

/** The filter and the paging of a list's query. */
export function readListQuery<Schema extends z.ZodObject, Field extends string>(
  ctx: Context,
  filterFields: Schema,
  sortable: readonly Field[],
): Success<{ filter: z.output<Schema>; paging: PageRequest<Field> }> | BadField {
  const filter = readFields(ctx, filterFields, ["query"]);
  const paging = readFields(ctx, pagingFields, ["query"]);
  if (!filter.ok) {
    return filter;
  }
  if (!paging.ok) {
    return paging;
  }
  const { page, size, sort: sortText } = paging.fields;
  const terms = sortText?.split(",") ?? [];
  const sort = terms.flatMap((term) => parseOrder(term, sortable) ?? []);
  if (sort.length < terms.length || sort.length > sortable.length) {
    return invalidField("query", "sort");
  }
  const limited = Math.min(size || MAX_SIZE, MAX_SIZE);
  return { ok: true, filter: filter.fields, paging: { page, size: limited, sort } };
}

function parseOrder<Field extends string>(
  term: string,
  sortable: readonly Field[],
): Order<Field> | undefined {
  const name = term.trim().replace(/^[+-]/, "").toLowerCase();
  const field = sortable.find((known) => known.toLowerCase() === name);
  return field && { field, isDescending: term.trim().startsWith("-") };
}

/** An ID without `_list` asks for the resource itself. */
export function isForOne(ctx: Context, id: string | undefined): id is string {
  const wish = ctx.state.query.get("_list");
  return id !== undefined && (wish === undefined || wish === "false");
}

export function sendOnly(ctx: Context, [resource]: object[]): Refusal | void {
  return resource ? sendHal(ctx, resource) : refuse("not_found");
}

export async function sendList(
  ctx: Context,
  relation: string,
  { items, total }: Page<object>,
  { page, size }: Pick<PageRequest<string>, "page" | "size">,
): Promise<void> {
  const list = {
    count: items.length,
    total,
    _links: {
      self: pageLink(ctx, page),
      first: pageLink(ctx, 1),
      prev: page > 1 ? pageLink(ctx, page - 1) : undefined,
      next: page * size < total ? pageLink(ctx, page + 1) : undefined,
      curies: curies(ctx),
    },
    _embedded: { [relation]: items },
  };
  sendHal(ctx, await toLongJson(list));
}

/** For a short list that was read whole. */
export function sendSlice(
  ctx: Context,
  relation: string,
  all: object[],
  { page, size }: Pick<PageRequest<string>, "page" | "size">,
): Promise<void> {
  const items = all.slice((page - 1) * size, page * size);
  return sendList(ctx, relation, { items, total: all.length }, { page, size });
}

/** The same query, less any token. */
function pageLink(ctx: Context, page: number): Link {
  const kept = [...ctx.state.query].filter(
    ([key, value]) => /^[\w~]+$/.test(key) && !/^_?token$/.test(key) && typeof value === "string",
  );
  const parameters = { ...Object.fromEntries(kept), page: String(page) };
  return { href: urlAt(ctx, ctx.path, parameters) };
}
