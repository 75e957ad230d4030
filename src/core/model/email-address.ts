import { domainToASCII } from "node:url";
import { memoize } from "../../platform/memoize.ts";
import { normalize } from "./unicode.ts";

export interface EmailAddress {
  /** As typed, less the space around it. */
  text: string;
  /** Equal for every spelling of one address. */
  key: string;
}

// RFC 5321, 4.5.3.1.
export const MAX_ADDRESS_BYTES = 254;
const MAX_LOCAL_PART_BYTES = 64;

// A dot-atom (RFC 5322, 3.2.3) with the letters of any script (RFC 6531). Quoted strings and
// comments are left out: they are how one address comes to be read as another.
const ATOM = /^[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~-]+$/u;
const TYPED_DOMAIN = /^[\p{L}\p{M}\p{N}.-]+$/u;
const ASCII_DOMAIN = /^(?:(?!-)[a-z\d-]{1,63}(?<!-)\.)+[a-z][a-z\d-]{0,61}[a-z\d]$/;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;

/** Empty if it is none. Most addresses share a few domains, and an import parses each several times. */
const asciiDomainOf = memoize((typed): string => {
  const domain = TYPED_DOMAIN.test(typed) ? domainToASCII(typed) : "";
  return ASCII_DOMAIN.test(domain) ? domain : "";
});

/** Undefined if it is no address. Plus-tags and dots stay significant. */
export function parseEmailAddress(typed: string): EmailAddress | undefined {
  const text = typed.trim();
  // Decomposed text is longer than its key, but not by more than this.
  if (text.length > 3 * MAX_ADDRESS_BYTES || INVISIBLE.test(text)) {
    return undefined;
  }
  const [typedLocalPart = "", typedDomain = "", ...rest] = normalize(text).split("@");
  const localPart = normalize(typedLocalPart.toLowerCase());
  const domain = asciiDomainOf(typedDomain);
  const key = `${localPart}@${domain}`;

  const isValid =
    rest.length === 0 &&
    localPart.split(".").every((atom) => ATOM.test(atom)) &&
    domain !== "" &&
    Buffer.byteLength(localPart) <= MAX_LOCAL_PART_BYTES &&
    Buffer.byteLength(key) <= MAX_ADDRESS_BYTES;
  return isValid ? { text, key } : undefined;
}

/** For an address that was parsed before it was stored. */
export function storedAddress(text: string): EmailAddress {
  const address = parseEmailAddress(text);
  if (!address) {
    throw new Error("A stored email address is not valid");
  }
  return address;
}

/** The domains are in lower case and punycode. A subdomain is another domain. */
export function isAtDomain(domains: string[], address: EmailAddress | null | undefined): boolean {
  return domains.some((domain) => address?.key.endsWith(`@${domain}`));
}

/** Enough for its owner to know it, and too little for a stranger to write to it. */
export function maskAddress(address: string): string {
  const [localPart = "", domain = ""] = address.split("@");
  const masked = (part: string): string => `${[...part][0] ?? ""}***`;
  return `${masked(localPart)}@${masked(domain)}${domain.slice(domain.lastIndexOf("."))}`;
}
