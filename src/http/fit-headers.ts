import type { Context } from "./context.ts";
import { isNavigation } from "./negotiation.ts";
import { renderPage } from "./render.ts";

/** nginx reads an answer's headers into one page of memory, and answers 502 if they do not fit. */
const NGINX_BUFFER = 4096;
/** For the status line, `Date`, `Connection` and `Keep-Alive`, which Node adds. */
const ADDED_BY_NODE = 115;

/** These tell a browser how to treat a page, and mean nothing where there is none. */
const PAGE_HEADERS = [
  "Content-Security-Policy",
  "Cross-Origin-Resource-Policy",
  "Origin-Agent-Cluster",
  "X-Content-Type-Options",
  "X-DNS-Prefetch-Control",
  "X-Download-Options",
  "X-Frame-Options",
  "X-Permitted-Cross-Domain-Policies",
  "X-XSS-Protection",
];

/** Whether the answer so far gets through an nginx with its default buffer. */
export function fitsNginx({ res }: Context): boolean {
  let bytes = ADDED_BY_NODE;
  for (const name of res.getHeaderNames()) {
    const values = res.getHeader(name);
    for (const value of Array.isArray(values) ? values : [values]) {
      bytes += name.length + String(value).length + ": \r\n".length;
    }
  }
  return bytes <= NGINX_BUFFER;
}

const forProxies = new WeakSet<Context>();

/** For an answer that tells a proxy what to do. It never becomes a page, whose 200 would admit. */
export function markForProxy(ctx: Context): void {
  forProxies.add(ctx);
  removePageHeaders(ctx);
}

function removePageHeaders(ctx: Context): void {
  for (const name of PAGE_HEADERS) {
    ctx.res.removeHeader(name);
  }
}

export function isRedirect({ status }: Context): boolean {
  return status === 302 || status === 303;
}

/**
 * An app's `state` can make a redirect of any length. One that is too long for nginx goes without
 * what only a page needs. If that is not enough, a browser gets a page that leads on at once.
 */
export async function fitRedirect(ctx: Context): Promise<void> {
  if (ctx.headerSent || forProxies.has(ctx) || fitsNginx(ctx)) {
    return;
  }
  const pageHeaders = PAGE_HEADERS.map((name) => [name, ctx.response.get(name)] as const);
  removePageHeaders(ctx);
  ctx.body = "";
  ctx.remove("Content-Type");
  // No page of Foyer's may be framed, and a silent renewal happens in a frame.
  const isFramed = /frame$/.test(ctx.get("Sec-Fetch-Dest"));
  if (fitsNginx(ctx) || !isNavigation(ctx) || isFramed) {
    return;
  }

  const href = ctx.response.get("Location");
  ctx.remove("Location");
  ctx.set(Object.fromEntries(pageHeaders));
  ctx.status = 200;
  await renderPage(ctx, "onward", { refreshTo: href });
}
