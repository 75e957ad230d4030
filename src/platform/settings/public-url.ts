/** Where visitors reach Foyer. Every link is made from this, never from a request's Host. */
export interface PublicUrl {
  /** With the path, without a trailing slash: `https://example.com/id`. */
  base: string;
  origin: string;
  hostname: string;
  /** Empty, or like `/id`. */
  path: string;
  isHttps: boolean;
  /** A loopback host means local mode. */
  isLocal: boolean;
}

export function toPublicUrl(address: string): PublicUrl {
  const url = new URL(address);
  const path = url.pathname.replace(/(?<!\/)\/+$/, "");
  return {
    base: url.origin + path,
    origin: url.origin,
    hostname: url.hostname,
    path,
    isHttps: url.protocol === "https:",
    isLocal: isLoopbackHost(url.hostname),
  };
}

/** Takes a hostname as the URL parser spells it. */
export function isLoopbackHost(hostname: string): boolean {
  return /^(?:(?:.+\.)?localhost|127(?:\.\d+){3}|\[::1\])$/.test(hostname);
}

/** In local mode `localhost`, `127.0.0.1` and `[::1]` are one place. */
export function isOwnOrigin(own: PublicUrl, origin: string): boolean {
  if (origin === own.origin) {
    return true;
  }
  const other = parseWebUrl(origin);
  if (!own.isLocal || !other || !isLoopbackHost(other.hostname)) {
    return false;
  }
  const { protocol, port } = new URL(own.origin);
  return other.protocol === protocol && other.port === port;
}

/** Many times the 253 characters that DNS has room for, as a host may be percent-encoded. */
const LONG_HOST = /^https?:[/\\]*[^/\\?#]{2049}/i;
const LONG_INTERNATIONAL_HOST = /^https?:[/\\]*(?![/\\])(?=[^/\\?#]{300})[^/\\?#]*[^ -~]/i;

/** An absolute http or https URL without credentials, else undefined. */
export function parseWebUrl(text: string): URL | undefined {
  // The parser's time for an international host grows with the square of its length.
  const isTooLong = LONG_HOST.test(text) || LONG_INTERNATIONAL_HOST.test(text);
  const url = /^https?:\/\/\S+$/i.test(text) && !isTooLong ? URL.parse(text) : null;
  return url && !url.username && !url.password ? url : undefined;
}

/** Whether nobody on the way can read what is sent there: it is https, or stays on this machine. */
export function isPrivateEndpoint(text: string): boolean {
  const url = parseWebUrl(text);
  return url !== undefined && (url.protocol === "https:" || isLoopbackHost(url.hostname));
}
