import type { PublicUrl } from "../platform/settings/public-url.ts";
import type { Middleware } from "./context.ts";

/** Routes know nothing of FOYER_URL's path. A proxy may pass that path on, or strip it itself. */
export function stripPathPrefix({ path: prefix }: PublicUrl): Middleware {
  return (ctx, next) => {
    if (prefix !== "" && `${ctx.path}/`.startsWith(`${prefix}/`)) {
      ctx.path = ctx.path.slice(prefix.length) || "/";
    }
    return next();
  };
}
