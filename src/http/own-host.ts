import { isOwnOrigin } from "../platform/settings/public-url.ts";
import { urlAt } from "./addresses.ts";
import type { Context } from "./context.ts";

/** In local mode: a cookie set at `127.0.0.1` would not be sent to a callback at `localhost`. */
export function isAtOtherLocalHost(ctx: Context): boolean {
  const { url } = ctx.state.site;
  const origin = `${new URL(url.origin).protocol}//${ctx.get("Host")}`;
  return isOwnOrigin(url, origin) && new URL(origin).origin !== url.origin;
}

export function repeatAtOwnHost(ctx: Context): void {
  ctx.state.result = "deferred";
  ctx.redirect(urlAt(ctx, ctx.path + ctx.search));
}
