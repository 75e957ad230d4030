import type { Knex } from "knex";
import type { Page, PageRequest } from "../model/paging.ts";

/** `lastResort` ends in a unique column, so that no row is on two pages or on none. */
export async function readPage<Row, Field extends string>(
  rows: Knex.QueryBuilder,
  { page, size, sort }: PageRequest<Field>,
  columns: Record<Field, string>,
  tieBreakers: string[],
  knownTotal?: number,
): Promise<Page<Row>> {
  const total = knownTotal ?? (await rows.clone().clearSelect().count({ total: "*" }))[0].total;
  for (const { field, isDescending } of sort) {
    // The two databases differ on where nulls go.
    rows.orderByRaw(isDescending ? "?? desc nulls first" : "?? asc nulls last", [columns[field]]);
  }
  // In the direction of the first order, so that one index can serve both.
  const order = sort[0]?.isDescending ? "desc" : "asc";
  const items: Row[] = await rows
    .orderBy(tieBreakers.map((column) => ({ column, order })))
    .offset((page - 1) * size)
    .limit(size);
  return { items, total };
}
