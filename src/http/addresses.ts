import type { Context } from "./context.ts";
import { type QueryParameters, withQuery } from "./query-string.ts";

/** A route's address without a host, so that it works at any local one. */
export function pathAt(ctx: Context, route: string, parameters?: QueryParameters): string {
  return join(ctx.state.site.url.path, route, parameters);
}

/** A route's address under FOYER_URL. */
export function urlAt(ctx: Context, route: string, parameters?: QueryParameters): string {
  return join(ctx.state.site.url.base, route, parameters);
}

function join(root: string, route: string, parameters: QueryParameters | undefined): string {
  return parameters ? withQuery(root + route, parameters) : root + route;
}
