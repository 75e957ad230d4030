import {
  createCipheriv,
  createHash,
  createHmac,
  hash,
  pbkdf2Sync,
  scryptSync,
  timingSafeEqual,
} from "node:crypto";
import { hashRawSync } from "@node-rs/argon2";
import { normalize } from "../../model/unicode.ts";
import { deriveCrypt } from "./foreign/derive-crypt.ts";
import { deriveDesCrypt } from "./foreign/derive-des-crypt.ts";
import {
  type Argon2,
  type Derivation,
  DIGEST_BYTES,
  type ForeignHash,
  LIMITS,
  type Prehash,
  type Scrypt,
} from "./foreign/reading.ts";
import { readForeignHash } from "./foreign-hash.ts";

/** Each costs a whole check. Only a password that is odd in three ways at once has more. */
const MAX_SPELLINGS = 4;

/** What PHP's `trim` takes away. */
const PHP_SPACES = " \t\n\r\0\v";

/** Blocks, and so runs on a hashing thread. */
export async function matchesForeignHash(text: string, password: string): Promise<boolean> {
  const read = readForeignHash(text);
  if (!read.ok) {
    return false;
  }
  const { derivations, prehash } = read.hash;
  for (const spelling of spellingsOf(password, read.hash)) {
    const bytes = Buffer.from(prehash ? prehashed(spelling, prehash) : spelling);
    for (const derivation of derivations) {
      if (await matches(derivation, bytes)) {
        return true;
      }
    }
  }
  return false;
}

function spellingsOf(password: string, { spelling }: ForeignHash): string[] {
  if (spelling === "NFKC") {
    return [normalize(password, "NFKC")];
  }
  // It was made from what a keyboard sent then, and today's may spell `é` the other way.
  const forms = [password, normalize(password), normalize(password, "NFD")];
  const all = spelling === "wordpress" ? forms.flatMap(wordPressSpellings) : forms;
  return [...new Set(all)].slice(0, MAX_SPELLINGS);
}

/**
 * WordPress trims a password, and its forms put a backslash before quotes and backslashes. Its
 * command line adds none, and other users of phpass do neither.
 */
function wordPressSpellings(password: string): string[] {
  const kept = password.split("").map((sign) => !PHP_SPACES.includes(sign));
  const trimmed = password.slice(kept.indexOf(true), kept.lastIndexOf(true) + 1);
  // It lets nobody in with an empty password, whatever the hash is of.
  return trimmed ? [trimmed.replace(/['"\\]/g, "\\$&"), trimmed, password] : [password];
}

function prehashed(password: string, { digest, secret, encoding }: Prehash): string {
  const hasher = secret === undefined ? createHash(digest) : createHmac(digest, secret);
  return hasher.update(password).digest(encoding);
}

async function matches(derivation: Derivation, password: Buffer): Promise<boolean> {
  if (derivation.kind === "bcrypt") {
    return (await import("./foreign/verify-bcrypt.ts")).matchesBcrypt(derivation, password);
  }
  const derived = derive(derivation, password);
  return derived?.length === derivation.key.length && timingSafeEqual(derived, derivation.key);
}

/** Undefined where it is clear beforehand that the password is not the one. */
function derive(
  from: Exclude<Derivation, { kind: "bcrypt" }>,
  password: Buffer,
): Buffer | undefined {
  switch (from.kind) {
    case "argon2":
      return deriveArgon2(from, password, from.key.length);
    case "pbkdf2": {
      const { salt, iterations, digest, key } = from;
      // Each block of a key costs as much as the first, which is enough to tell a wrong password.
      const block = key.subarray(0, DIGEST_BYTES[digest]);
      const first = pbkdf2Sync(password, salt, iterations, block.length, digest);
      return key.length > block.length && timingSafeEqual(first, block)
        ? pbkdf2Sync(password, salt, iterations, key.length, digest)
        : first;
    }
    case "scrypt":
      return deriveScrypt(from, password, from.key.length);
    case "digest": {
      let last: Buffer = Buffer.concat([from.prefix, password, from.suffix]);
      for (let round = 0; round < from.rounds; round++) {
        last = hash(from.digest, last, "buffer");
      }
      return last;
    }
    case "hmac":
      return createHmac(from.digest, from.secret).update(password).digest();
    case "des-crypt":
      return deriveDesCrypt(password, from.salt);
    default:
      return deriveCrypt(from, password);
  }
}

function deriveArgon2(from: Argon2, password: Buffer, outputLen: number): Buffer {
  return hashRawSync(password, {
    // The numbers of the library's enums, which exist only as types.
    algorithm: ["d", "i", "id"].indexOf(from.variant),
    version: from.version === 16 ? 0 : 1,
    memoryCost: from.memory,
    timeCost: from.passes,
    parallelism: from.lanes,
    salt: from.salt,
    outputLen,
  });
}

function deriveScrypt(from: Scrypt, password: Buffer, length: number): Buffer {
  const { N, r, p, salt, signerKey } = from;
  const cost = { N, r, p, maxmem: 2 * LIMITS.scryptMemory };
  const key = scryptSync(password, salt, signerKey ? 32 : length, cost);
  return signerKey ? createCipheriv("aes-256-ctr", key, Buffer.alloc(16)).update(signerKey) : key;
}
