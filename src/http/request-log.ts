import { randomUUID } from "node:crypto";
import type { Log } from "../platform/log.ts";
import type { Context, Middleware } from "./context.ts";
import { ipAddressOf } from "./ip-address.ts";

const ID_HEADER = "X-Request-Id";
const PROBES = new Set(["/healthz", "/readyz", "/metrics"]);

/** One line per request. Queries and headers carry tokens, so they are left out. */
export function logRequests(log: Log): Middleware {
  return async (ctx, next) => {
    const startedAt = performance.now();
    const { method } = ctx;
    const path = withoutTokens(ctx.path);
    const ip = ipAddressOf(ctx);
    const requestId = idFromProxy(ctx) ?? randomUUID();
    ctx.set(ID_HEADER, requestId);

    await next();
    const { status } = ctx;
    const ms = Math.round(performance.now() - startedAt);
    const level = status === 200 && PROBES.has(ctx.path) ? "debug" : "info";
    log[level]({ requestId, method, path, status, ms, ip }, `${method} ${path} ${status} ${ms} ms`);
  };
}

export function requestIdOf(ctx: Context): string {
  return ctx.response.get(ID_HEADER);
}

function idFromProxy(ctx: Context): string | undefined {
  const given = ctx.app.proxy ? ctx.get(ID_HEADER) : "";
  return /^[\w.-]{8,64}$/.test(given) ? given : undefined;
}

/** A mistyped link (`/auth/logout&token=…`) has its query in the path. */
function withoutTokens(path: string): string {
  return path.replace(/(?:[&=;]|%3F|%26|%3D|eyJ).*/i, "…");
}
