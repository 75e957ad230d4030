import type { Context } from "./context.ts";

export interface CookieScope {
  /** Defaults to Foyer's own path. */
  path?: string;
  domain?: string | undefined;
  /** Defaults to the browser's session. */
  expires?: Date;
  /** In milliseconds, in the place of `expires`. */
  maxAge?: number;
}

/** HttpOnly and Lax, so that it is there when a visitor arrives from another site. Null deletes. */
export function setCookie(
  ctx: Context,
  name: string,
  value: string | null,
  scope: CookieScope = {},
): void {
  const { url } = ctx.state.site;
  // TLS ends at the proxy: FOYER_URL, not this connection, tells whether the browser uses it.
  ctx.cookies.secure = url.isHttps;
  ctx.cookies.set(name, value, {
    path: url.path || "/",
    ...scope,
    httpOnly: true,
    sameSite: "lax",
    secure: url.isHttps,
    overwrite: true,
  });
}

/** For names that vary: Koa's `cookies.get` keeps a pattern for each that it is asked for, for good. */
export function readCookie(ctx: Context, name: string): string | undefined {
  const pairs = ctx.get("Cookie").split(/;\s*/);
  return pairs.find((pair) => pair.startsWith(`${name}=`))?.slice(name.length + 1);
}

/** The values of all cookies whose names begin so, by name. */
export function cookiesNamed(ctx: Context, prefix: string): Map<string, string> {
  const pairs = ctx.get("Cookie").matchAll(/(?:^|; *)([\w-]+)=([^;]*)/g);
  const all = [...pairs].map(([, name = "", value = ""]) => [name, value] as const);
  return new Map(all.filter(([name]) => name.startsWith(prefix)));
}
