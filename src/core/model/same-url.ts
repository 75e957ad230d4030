import { memoize } from "../../platform/memoize.ts";

/** More than a client can register. Parsing an international host takes more than linear time. */
export const MAX_URI_LENGTH = 2048;

const ORIGIN_AND_REST = /^(https?:\/\/[^/?#@\\\s]+)\/?(.*)$/is;

/**
 * One spelling for all that name the same URL by RFC 3986, 6.2.2.1 and 6.2.3: the case of scheme and
 * host, a default port and the slash of an empty path. The path and the query stay to the letter.
 */
export const normalizeUrl: (url: string) => string = memoize((url) => {
  const [, origin = "", rest = ""] = ORIGIN_AND_REST.exec(url) ?? [];
  const isPlain =
    /^$|^[/?]/.test(url.slice(origin.length)) &&
    url.length <= MAX_URI_LENGTH &&
    URL.canParse(origin);
  return isPlain ? `${new URL(origin).origin}/${rest}` : url;
});
