import { Resolver } from "node:dns/promises";
import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { isIP, type LookupFunction, type Socket } from "node:net";
import ipaddr from "ipaddr.js";
import { SECOND } from "./clock.ts";

// Fetches what a stranger has named, without becoming their way into the operator's own network.

const TIME_LIMIT = 5 * SECOND;
const MAX_BYTES = 64 * 1024;

/** `cause` continues a sentence about what was fetched, and may be shown to the stranger. */
export type Fetched =
  { ok: true; text: string; cacheControl: string } | { ok: false; cause: string };

export type PublicFetch = (url: string) => Promise<Fetched>;

export interface Network {
  resolve(hostname: string, signal: AbortSignal): Promise<string[]>;
  /** With TLS for `hostname`, and to none but these addresses. */
  connect(addresses: string[], hostname: string, port: number): Promise<Socket>;
}

const INTERNET: Network = {
  // Not `lookup`, whose few threads a slow name server could keep from the rest of Foyer.
  async resolve(hostname, signal): Promise<string[]> {
    const resolver = new Resolver();
    signal.addEventListener("abort", () => resolver.cancel());
    const asked = [resolver.resolve4(hostname), resolver.resolve6(hostname)];
    return (await Promise.all(asked.map((answer) => answer.catch(() => [])))).flat();
  },
  connect: connectWithTls,
};

export async function connectWithTls(
  addresses: string[],
  hostname: string,
  port: number,
  trust: { ca?: string } = {},
): Promise<Socket> {
  // Asking for the name again would let its owner answer differently the second time.
  const lookup: LookupFunction = (_name, _options, found) =>
    found(
      null,
      addresses.map((address) => ({ address, family: isIP(address) })),
    );
  const { connect } = await import("node:tls");
  const servername = isIP(hostname) ? undefined : hostname;
  const options = { host: hostname, port, servername, lookup, autoSelectFamily: true };
  return connect({ ...options, ...trust });
}

/** Only over https, from public addresses, without redirects, and within a time and a size. */
export function createPublicFetch(
  network: Network = INTERNET,
  timeLimit = TIME_LIMIT,
): PublicFetch {
  return async (address) => {
    const url = URL.parse(address);
    if (url?.protocol !== "https:" || url.username || url.password) {
      return { ok: false, cause: "must be at an https URL without a password" };
    }
    const stop = new AbortController();
    const timer = setTimeout(() => stop.abort(), timeLimit);
    const late = once(stop.signal, "abort").then(
      (): Fetched => ({ ok: false, cause: `did not arrive within ${timeLimit / SECOND} s` }),
    );
    const fetched = fetchChecked(network, url, stop.signal).catch((): Fetched | Promise<Fetched> =>
      stop.signal.aborted ? late : { ok: false, cause: "could not be fetched over https" },
    );
    try {
      return await Promise.race([late, fetched]);
    } finally {
      clearTimeout(timer);
      stop.abort();
    }
  };
}

async function fetchChecked(network: Network, url: URL, signal: AbortSignal): Promise<Fetched> {
  const hostname = url.hostname.replace(/^\[(.*)\]$/, "$1");
  const addresses = isIP(hostname) ? [hostname] : await network.resolve(hostname, signal);
  // The same words for a name that is unknown, so that nobody can probe for internal ones.
  if (addresses.length === 0 || !addresses.every(isPublic)) {
    return { ok: false, cause: "is not at a public address" };
  }
  signal.throwIfAborted();
  const socket = await network.connect(addresses, hostname, Number(url.port || 443));
  const asking = request({
    createConnection: () => socket,
    path: url.pathname + url.search,
    headers: { host: url.host, accept: "application/json", "user-agent": "Foyer" },
    signal,
  });
  // An abort after the answer has begun is reported here once more.
  asking.on("error", () => undefined).end();
  const [answer] = (await once(asking, "response")) as [IncomingMessage];
  if (answer.statusCode !== 200) {
    const cause = `was answered with ${answer.statusCode} and not 200; no redirect is followed`;
    return { ok: false, cause };
  }
  let body = Buffer.alloc(0);
  for await (const chunk of answer) {
    body = Buffer.concat([body, chunk]);
    if (body.length > MAX_BYTES) {
      return { ok: false, cause: `has more than ${MAX_BYTES / 1024} KB` };
    }
  }
  const cacheControl = answer.headers["cache-control"] ?? "";
  return { ok: true, text: new TextDecoder().decode(body), cacheControl };
}

function isPublic(address: string): boolean {
  if (!isIP(address)) {
    return false;
  }
  const parsed = ipaddr.parse(address);
  // All other IPv6 space is unassigned or special, and some of it stands for IPv4 addresses.
  const isAssigned = parsed.kind() === "ipv4" || parsed.match(ipaddr.parseCIDR("2000::/3"));
  return isAssigned && parsed.range() === "unicast";
}
