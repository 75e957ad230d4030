import type { Success } from "../../outcome.ts";
import { type BadHash, bad, type ForeignHash } from "./foreign/reading.ts";
import { LABEL, SCHEMES, type Scheme } from "./foreign/schemes.ts";

// Other systems' hashes, until the first sign-in replaces them. Each is stored as `foreign:` and the
// text that its system wrote. Nothing here computes one, or loads what does.

export { FOREIGN } from "./foreign-prefix.ts";

/** Well above every scheme's longest. It bounds the salts, and the time of every pattern. */
const MAX_LENGTH = 4096;

const CLEAR = /^(?:\{(?:noop|plain|plaintext|clear|cleartext)\}|plain\$\$|\$plaintext\$)/i;

/** Perhaps with a salt after a colon. Nothing says how it was made. */
const BARE_DIGEST = /^(?:[\da-f]{8}){4,}(?::|$)/i;

/** A name in the manner of crypt(3), LDAP or Django, and in the end something as long as a key. */
const UNKNOWN_SCHEME =
  /^(?:\$[\w-]{1,32}\$|\{[\w@.-]{2,40}\}|[\w:-]{2,40}\$[^$]*\$).*[A-Za-z\d+/.]{20}={0,2}$/;

const DISTINCTIVE = new RegExp(
  [
    /\$(?:2[abxy]?\$\d\d\$|bcrypt-sha256\$|(?:fb|firebase-)?scrypt\$|(?:digest|hmac)-\w{1,9}\$)/,
    /\$(?:[13567PHSy]|gy|apr1|sha1|md5|p5k2|scram|NT|[\da-f]{5,6})[$,][!-~]{16}/,
    /argon2(?:id|i|d)\$|pbkdf2(?:[\w:-]{0,40}\$|\.sha)|scrypt[$:]\d{1,9}[$:]/,
    /(?:md5|sha\d{1,3}|crypt)\$[^$]{0,64}\$[\w./]{13}/,
    /\{(?:S?(?:MD[45]|SHA|md5|sha)|smd5|ssha|PBKDF2|pbkdf2|PKCS5S2|CRYPT|crypt)[\w@-]{0,30}\}/,
    /\{(?:noop|PLAIN|CLEAR|plain|clear)(?:TEXT|text)?\}|plain\$\$|\$plaintext\$/,
    /AQAAAA[AEI]A[\w+/]{20}|(?<![\w+/])A[A-P][\w+/]{63}[AQgw]==/,
    /:(?<=[\da-f]{32}:)[\da-f]{128}/,
  ]
    .map(({ source }) => source)
    .join("|"),
);

function schemeOf(text: string): Scheme | undefined {
  return SCHEMES.find(({ mark }) => mark.test(text));
}

/** Takes the text as its system wrote it. No refusal quotes any of it. */
export function readForeignHash(
  text: string,
): Success<{ scheme: string; hash: ForeignHash }> | BadHash {
  const start = text.slice(0, MAX_LENGTH);
  const unlabelled = schemeOf(start);
  const bare = unlabelled ? start : start.replace(LABEL, "");
  const scheme = unlabelled ?? schemeOf(bare);
  if (!scheme?.read) {
    return bad(scheme ? `it is ${scheme.name}, which Foyer cannot verify` : whyUnknown(start));
  }
  const hash = text.length > MAX_LENGTH ? undefined : scheme.read(bare);
  if (!hash) {
    return bad(`it begins like ${scheme.name}, but is damaged`);
  }
  return "derivations" in hash ? { ok: true, scheme: scheme.name, hash } : hash;
}

function whyUnknown(text: string): string {
  if (CLEAR.test(text)) {
    return "it is a plain password";
  }
  return BARE_DIGEST.test(text)
    ? "it is a bare digest like MD5, and nothing says how it was made"
    : "it is damaged, or of a kind that Foyer cannot verify";
}

/**
 * Whether the text must not be taken for a password as it stands: a hash, even one that is refused,
 * a bare digest in hex, or a password behind a mark.
 */
export function looksLikeHash(text: string): boolean {
  const start = text.slice(0, MAX_LENGTH);
  const marks = [LABEL, CLEAR, BARE_DIGEST, UNKNOWN_SCHEME];
  return schemeOf(start) !== undefined || marks.some((mark) => mark.test(start));
}

/** Whether a hash, or a password behind a mark, stands anywhere in it. Names and IDs have none. */
export function containsHash(text: string): boolean {
  return DISTINCTIVE.test(text);
}

/** What follows a mark like `{noop}`. Undefined without a mark, or with nothing after it. */
export function clearPasswordIn(text: string): string | undefined {
  return (CLEAR.test(text) && text.replace(CLEAR, "")) || undefined;
}
