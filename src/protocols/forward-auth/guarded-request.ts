import { pageOfClient } from "../../core/features/devices/proxy-sessions.ts";
import type { Client } from "../../core/model/client.ts";
import type { Context } from "../../http/context.ts";

// What a proxy tells of the request that it guards. nginx is told to send `X-Original-URL`. Caddy and
// Traefik send `X-Forwarded-*` by themselves. Each passes on a visitor's headers of the other kind.

/** An address may be a megabyte long. No sign-in leads back to one that is longer than this. */
const MAX_READ = 16 * 1024;

export function isFromNginx(ctx: Context): boolean {
  return ctx.get("X-Original-URL") !== "";
}

/** Undefined unless it is at one of the client's origins. */
export function guardedPage(ctx: Context, client: Client): URL | undefined {
  const address = guardedAddress(ctx);
  return pageOfClient(client, isFromNginx(ctx) ? withWholeOrigin(client, address) : address);
}

/** As the proxy has sent it. */
export function guardedAddress(ctx: Context): string {
  const forwarded = `${ctx.get("X-Forwarded-Proto")}://${ctx.get("X-Forwarded-Host")}`;
  const sent = ctx.get("X-Original-URL") || forwarded + ctx.get("X-Forwarded-Uri");
  // Caddy and Traefik name a WebSocket's scheme.
  return Buffer.from(sent.slice(0, MAX_READ).replace(/^ws/, "http"), "latin1").toString();
}

/**
 * nginx's `$host` lacks the port, and its `$http_host` is empty under HTTP/3. The client's origins
 * supply the rest, if only one of them can be meant.
 */
function withWholeOrigin(client: Client, address: string): string {
  const [named, scheme, host = ""] =
    /^(https?:)\/\/([^/:]{0,253}|\[[^/]{2,45}\])(?=\/)/.exec(address) ?? [];
  const hostname = URL.parse(`${scheme}//${host}`)?.hostname;
  const [only, ...others] = [...new Set(client.origins)]
    .map((origin) => new URL(origin))
    .filter((url) => url.protocol === scheme && (host === "" || url.hostname === hostname));
  if (!named || (host !== "" && pageOfClient(client, named))) {
    return address;
  }
  return only && others.length === 0 ? only.origin + address.slice(named.length) : "";
}

/** Whether a redirect could lead the browser back to this very request. */
export function isRepeatable(ctx: Context): boolean {
  return ["", "GET", "HEAD"].includes(ctx.get("X-Forwarded-Method"));
}

/**
 * A CORS preflight, as the Fetch standard defines it. nginx would pass on a made-up
 * `X-Forwarded-Method`, so there only the method that it asks with counts.
 */
export function isPreflight(ctx: Context): boolean {
  const method = isFromNginx(ctx) ? ctx.method : ctx.get("X-Forwarded-Method");
  return (
    method === "OPTIONS" &&
    ctx.get("Origin") !== "" &&
    ctx.get("Access-Control-Request-Method") !== ""
  );
}

/** Caddy asks with the visitor's query if its `uri` has none, and the options would then be theirs. */
export function hasVisitorsQuery(ctx: Context): boolean {
  const [, ...query] = ctx.get("X-Forwarded-Uri").split("?");
  return query.join("?") === ctx.querystring;
}
