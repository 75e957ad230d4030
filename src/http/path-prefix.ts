import type { PublicUrl } from "../platform/settings/public-url.ts";
import type { Middleware } from "./context.ts";

/** Routes know nothing of FOYER_URL's path. A proxy may pass that path on, or strip it itself. */
export function stripPathPrefix(
  { path: prefix }: PublicUrl,
  isRoute: (method: string, path: string) => boolean,
): Middleware {
  return (ctx, next) => {
    const hasPrefix = `${ctx.path}/`.startsWith(`${prefix}/`);
    // Under the prefix `/auth`, a request for `/auth/login` has been stripped already.
    if (hasPrefix && !isRoute(ctx.method, ctx.path)) {
      ctx.path = ctx.path.slice(prefix.length) || "/";
    }
    return next();
  };
}
