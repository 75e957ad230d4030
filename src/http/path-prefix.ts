import type { PublicUrl } from "../platform/settings/public-url.ts";
import type { Middleware } from "./context.ts";

/** Routes know nothing of FOYER_URL's path. A proxy may pass that path on, or strip it itself. */
export function stripPathPrefix(
  { path: prefix }: PublicUrl,
  isRoute: (path: string) => boolean,
): Middleware {
  return (ctx, next) => {
    if (prefix !== "" && `${ctx.path}/`.startsWith(`${prefix}/`)) {
      const rest = ctx.path.slice(prefix.length) || "/";
      // Under the prefix `/auth`, a request for `/auth/login` has been stripped already.
      if (isRoute(rest) || !isRoute(ctx.path)) {
        ctx.path = rest;
      }
    }
    return next();
  };
}
