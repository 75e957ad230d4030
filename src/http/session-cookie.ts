import type { IssuedToken } from "../core/model/token.ts";
import type { Context } from "./context.ts";
import { readCookie, setCookie } from "./cookies.ts";

export function readSessionKey(ctx: Context): string | undefined {
  return ctx.headers.cookie && readCookie(ctx, cookieName(ctx));
}

/** Null deletes it. */
export function setSessionCookie(ctx: Context, session: IssuedToken | null): void {
  const expires = session?.expiresAt ? new Date(session.expiresAt) : undefined;
  setCookie(ctx, cookieName(ctx), session?.value ?? null, { expires });
}

/** With the prefix, no sibling subdomain can plant one. Browsers allow it only for a whole host. */
function cookieName(ctx: Context): string {
  const { isHttps, path } = ctx.state.site.url;
  return isHttps && path === "" ? "__Host-foyer_session" : "foyer_session";
}
