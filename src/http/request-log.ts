import type { Log } from "../platform/log.ts";
import type { Middleware } from "./context.ts";
import { ipAddressOf } from "./ip-address.ts";

/** One line per request. Queries and headers carry tokens, so they are left out. */
export function logRequests(log: Log): Middleware {
  return async (ctx, next) => {
    const startedAt = performance.now();
    const { method } = ctx;
    const path = withoutTokens(ctx.path);
    const ip = ipAddressOf(ctx);
    await next();
    const { status } = ctx;
    const ms = Math.round(performance.now() - startedAt);
    log.info({ method, path, status, ms, ip }, `${method} ${path} ${status} ${ms} ms`);
  };
}

/** A mistyped link (`/auth/logout&token=…`) has its query in the path. */
function withoutTokens(path: string): string {
  return path.replace(/(?:[&=;]|%3F|%26|%3D|eyJ).*/i, "…");
}
