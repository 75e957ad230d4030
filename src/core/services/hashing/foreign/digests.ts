import { type Derivation, DIGEST_BYTES, fromBase64, fromHex, type Reading } from "./reading.ts";

const SALTED = /^(\w+)\$([^$\p{Cc}\p{Cs}]*)\$((?:[\da-f]{2})+)$/u;
const LDAP = /^\{(S?)(MD5|SHA\d*)\}([A-Za-z\d+/]+={0,2})$/i;
const SPRING =
  /^\{(MD5|SHA-\d+)\}(\{[^}\p{Cc}\p{Cs}]*\})?(?:((?:[\da-f]{2})+)|([A-Za-z\d+/]+={0,2}))$/u;
const SPRING_STANDARD = /^\{sha256\}([\da-f]{16})([\da-f]{64})$/;
const NAMED_DIGEST = /^\$digest-(\w+)\$([A-Za-z\d+/=]*)\$([A-Za-z\d+/=]*)\$([A-Za-z\d+/=]+)$/;
const NAMED_HMAC = /^\$hmac-(\w+)\$([A-Za-z\d+/=]*)\$([A-Za-z\d+/=]+)$/;

const NONE = Buffer.alloc(0);

function digestOf(
  digest: string,
  key: Buffer,
  around: { prefix?: Buffer; suffix?: Buffer; rounds?: number },
): Derivation {
  return { kind: "digest", digest, prefix: NONE, suffix: NONE, rounds: 1, ...around, key };
}

/** Only the whole of a known digest counts. */
function ifWhole(digest: string, key: Buffer, ...derivations: Derivation[]): Reading {
  return key.length === DIGEST_BYTES[digest] ? { derivations } : undefined;
}

/** Django puts the salt before the password. In the same notation, Werkzeug keys an HMAC with it. */
export function readSaltedDigest(text: string): Reading {
  const [, digest = "", textSalt = "", hexKey] = SALTED.exec(text) ?? [];
  const [salt, key] = [Buffer.from(textSalt), fromHex(hexKey)];
  const hmac: Derivation = { kind: "hmac", digest, secret: salt, key };
  return ifWhole(digest, key, digestOf(digest, key, { prefix: salt }), hmac);
}

/** The salt follows the digest, and followed the password. */
export function readLdapDigest(text: string): Reading {
  const [, isSalted, name = "", encoded] = LDAP.exec(text) ?? [];
  const digest = name.toLowerCase().replace(/^sha$/, "sha1");
  const bytes = fromBase64(encoded);
  const key = isSalted ? bytes.subarray(0, DIGEST_BYTES[digest]) : bytes;
  return ifWhole(digest, key, digestOf(digest, key, { suffix: bytes.subarray(key.length) }));
}

/** The braces are part of the salt. */
export function readSpringDigest(text: string): Reading {
  const [, name = "", salt = "", hex, base64] = SPRING.exec(text) ?? [];
  const digest = name.toLowerCase().replace("-", "");
  const key = hex ? fromHex(hex) : fromBase64(base64);
  return ifWhole(digest, key, digestOf(digest, key, { suffix: Buffer.from(salt) }));
}

export function readSpringStandard(text: string): Reading {
  const [, salt, hexKey] = SPRING_STANDARD.exec(text) ?? [];
  const key = fromHex(hexKey);
  return ifWhole("sha256", key, digestOf("sha256", key, { prefix: fromHex(salt), rounds: 1024 }));
}

/** Foyer's own notation, for a source that names the algorithm apart from the hash. */
export function readNamedDigest(text: string): Reading {
  const [, digest = "", prefix, suffix, encodedKey] = NAMED_DIGEST.exec(text) ?? [];
  const key = fromBase64(encodedKey);
  const around = { prefix: fromBase64(prefix), suffix: fromBase64(suffix) };
  return ifWhole(digest, key, digestOf(digest, key, around));
}

/** Foyer's own notation too. */
export function readNamedHmac(text: string): Reading {
  const [, digest = "", secret, encodedKey] = NAMED_HMAC.exec(text) ?? [];
  const key = fromBase64(encodedKey);
  return ifWhole(digest, key, { kind: "hmac", digest, secret: fromBase64(secret), key });
}
