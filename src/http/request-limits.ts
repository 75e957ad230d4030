import type { IncomingMessage } from "node:http";
import { parseWebUrl } from "../platform/settings/public-url.ts";

const KB = 1024;

/** Caddy and Traefik take 1 MB and a little, and add headers of their own. nginx takes 32 KB. */
export const MAX_HEADER_BYTES: number = 1088 * KB;
/** More than nginx has room for. */
export const MAX_HEADERS = 10_000;
/** As for a body, which has the same fields. */
const MAX_URL_BYTES = 64 * KB;

/** No value that Foyer takes is longer, and parsers are slow on a megabyte. */
const MAX_VALUE_BYTES = 16 * KB;
/** `Accept` and its kin are parsed several times for one page. */
const MAX_PREFERENCE_BYTES = 2 * KB;
/** These hold what other apps have made. Whatever reads them has to be quick at any length. */
const KEPT_WHOLE = new Set(["cookie", "x-forwarded-uri", "x-original-url"]);

export interface RequestFault {
  status: number;
  message: string;
}

/** What keeps a request from reaching any route. */
export function faultOfRequest({
  url = "",
  rawHeaders,
}: IncomingMessage): RequestFault | undefined {
  if (url.length > MAX_URL_BYTES) {
    const message = `The URL has ${url.length} bytes, but the limit is ${MAX_URL_BYTES}. Shorten it.`;
    return { status: 414, message };
  }
  // Node would drop the rest in silence, and with them those that the proxy has added.
  if (rawHeaders.length / 2 > MAX_HEADERS) {
    return { status: 431, message: `The request has over ${MAX_HEADERS} headers. Send fewer.` };
  }
  // Koa throws on reading the path of a target like `http://[`.
  if (!url.startsWith("/") && !parseWebUrl(url)) {
    return { status: 400, message: "The request's target has to be a path or a URL." };
  }
  return undefined;
}

export function shortenHeaders({ headers }: IncomingMessage): void {
  for (const name in headers) {
    const value = headers[name];
    const max = name.startsWith("accept") ? MAX_PREFERENCE_BYTES : MAX_VALUE_BYTES;
    if (typeof value === "string" && value.length > max && !KEPT_WHOLE.has(name)) {
      // Proxies append to this one, so its end is the part to trust.
      headers[name] = name === "x-forwarded-for" ? value.slice(-max) : value.slice(0, max);
    }
  }
}
