import { isIPv4 } from "node:net";
import ipaddr from "ipaddr.js";
import type { Client } from "./client.ts";
import type { Language } from "./language.ts";

/** Who is asking, as far as a request tells. */
export interface RequestMeta {
  ipAddress: string;
  userAgent: string;
  language: Language;
  /** Set if `language` was asked for, and is not just the fallback. */
  isLanguageChosen?: boolean;
  /** Set for a GET that a page makes by itself, as for an image. */
  isBackground?: boolean;
  /** When the request came in. */
  arrivedAt: number;
  /** Set when the caller proved a client's secret. */
  backend?: Client;
  /** From the cookie of a browser that has signed in to Foyer. Not yet checked. */
  sessionKey?: string | undefined;
  /** Set if a browser is loading a page. */
  isNavigation?: boolean;
  browser?: BrowserMarks | undefined;
}

/** What Foyer's other cookies say of a browser. None of it is checked yet. */
export interface BrowserMarks {
  /** The same at each of its sign-ins, to whichever account. */
  key: string | undefined;
  /** One for each account whose second factor it may skip. */
  trustKeys: string[];
  canMakePasskey: boolean;
}

/** For IPv6 in full, with a zone, brackets and a port. A zone could otherwise be any text. */
const MAX_IP_ADDRESS_LENGTH = 80;

/** The usual spelling of an address, or undefined if it is none. Some proxies append a port. */
export function parseIpAddress(text: string): string | undefined {
  // Most are spelt so already, and the library takes long to find that out.
  if (isIPv4(text)) {
    return text;
  }
  if (text.length > MAX_IP_ADDRESS_LENGTH) {
    return undefined;
  }
  const bare = /^\[(.+)\](?::\d+)?$/.exec(text)?.[1] ?? text.replace(/^([\d.]+):\d+$/, "$1");
  const isAddress = ipaddr.IPv4.isValidFourPartDecimal(bare) || ipaddr.IPv6.isValid(bare);
  return isAddress ? ipaddr.process(bare).toString() : undefined;
}

/** What limits are counted by. One IPv6 subscriber has a whole /64 to choose addresses from. */
export function sourceOf({ ipAddress }: Pick<RequestMeta, "ipAddress">): string {
  if (isIPv4(ipAddress) || !ipaddr.IPv6.isValid(ipAddress)) {
    return ipAddress;
  }
  const network = ipaddr.IPv6.parse(ipAddress).parts.slice(0, 4);
  return `${network.map((part) => part.toString(16)).join(":")}::/64`;
}
