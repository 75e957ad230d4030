import { type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";

// Other systems' hashes, until the first sign-in replaces them. Stored as `foreign:` and a PHC string.

export const FOREIGN = "foreign:";

/** Any visitor can make a node compute one of these, so each has to be done in a few seconds. */
const LIMITS = {
  bcryptCost: 14,
  pbkdf2Iterations: 3_000_000,
  argon2Memory: 262_144,
  argon2Work: 2_097_152,
  argon2Lanes: 16,
  scryptMemory: 64 * 1024 * 1024,
};

/** A shorter one would match wrong passwords. */
const KEY_BYTES = { min: 16, max: 128 };

export type ForeignHash =
  | { scheme: "bcrypt" | "argon2"; encoded: string }
  | { scheme: "pbkdf2"; digest: string; iterations: number; salt: Buffer; key: Buffer }
  | { scheme: "better-auth"; salt: string; key: Buffer }
  | { scheme: "firebase"; N: number; r: number; salt: Buffer; signerKey: Buffer; key: Buffer };

export type BadHash = Refused<"bad_hash">;

type Read = Success<{ hash: ForeignHash }> | BadHash;

const BCRYPT = /^\$2[aby]\$(\d\d)\$[./A-Za-z\d]{53}$/;
const ARGON2 =
  /^\$argon2(?:id|i|d)\$(?:v=(?:16|19)\$)?m=([1-9]\d*),t=([1-9]\d*),p=([1-9]\d*)\$[A-Za-z\d+/]{11,200}\$[A-Za-z\d+/]{22,171}$/;
const PBKDF2 =
  /^\$pbkdf2-(sha1|sha256|sha512)\$i=([1-9]\d*)(?:,l=(\d+))?\$([\w+/=-]{1,400})\$([\w+/=-]+)$/;
const BETTER_AUTH = /^([\da-f]{32}):([\da-f]{128})$/;
const FIREBASE =
  /^\$firebase-scrypt\$ln=([1-9]\d?),r=([1-9]\d?)\$([\w+/=-]{1,400})\$([\w+/=-]+)\$([\w+/=-]+)$/;

const bytesOf = (base64 = ""): Buffer => Buffer.from(base64, "base64");
const bad = (cause: string): BadHash => refuse("bad_hash", { cause });
const tooCostly = (what: string, limit: number): BadHash =>
  bad(`its ${what} is over the limit of ${limit}`);

export function readForeignHash(text: string): Read {
  const read = readBcrypt(text) ?? readArgon2(text) ?? readPbkdf2(text) ?? readScrypt(text);
  if (!read?.ok) {
    return read ?? bad("it is damaged, or of a kind that Foyer cannot verify");
  }
  const length = "key" in read.hash ? read.hash.key.length : KEY_BYTES.min;
  return length < KEY_BYTES.min || length > KEY_BYTES.max
    ? bad(`its key has ${length} bytes`)
    : read;
}

function readBcrypt(encoded: string): Read | undefined {
  const cost = Number(BCRYPT.exec(encoded)?.[1]);
  if (cost > LIMITS.bcryptCost) {
    return tooCostly("bcrypt cost", LIMITS.bcryptCost);
  }
  return cost >= 4 ? { ok: true, hash: { scheme: "bcrypt", encoded } } : undefined;
}

function readArgon2(encoded: string): Read | undefined {
  const [, memory = 0, passes = 0, lanes = 1] = ARGON2.exec(encoded)?.map(Number) ?? [];
  if (memory > LIMITS.argon2Memory) {
    return tooCostly("Argon2 memory", LIMITS.argon2Memory);
  }
  if (memory * passes > LIMITS.argon2Work) {
    return tooCostly("Argon2 memory times passes", LIMITS.argon2Work);
  }
  if (lanes > LIMITS.argon2Lanes) {
    return tooCostly("Argon2 parallelism", LIMITS.argon2Lanes);
  }
  return memory >= 8 * lanes ? { ok: true, hash: { scheme: "argon2", encoded } } : undefined;
}

function readPbkdf2(text: string): Read | undefined {
  const [, digest, count, length, salt, encodedKey] = PBKDF2.exec(text) ?? [];
  const [iterations, key] = [Number(count), bytesOf(encodedKey)];
  if (iterations > LIMITS.pbkdf2Iterations) {
    return tooCostly("count of PBKDF2 iterations", LIMITS.pbkdf2Iterations);
  }
  return digest && Number(length ?? key.length) === key.length
    ? { ok: true, hash: { scheme: "pbkdf2", digest, iterations, salt: bytesOf(salt), key } }
    : undefined;
}

function readScrypt(text: string): Read | undefined {
  const [, hexSalt, hexKey = ""] = BETTER_AUTH.exec(text) ?? [];
  if (hexSalt) {
    return {
      ok: true,
      hash: { scheme: "better-auth", salt: hexSalt, key: Buffer.from(hexKey, "hex") },
    };
  }
  const [, logN, rounds, ...parts] = FIREBASE.exec(text) ?? [];
  const [salt, signerKey, key] = parts.map((part) => bytesOf(part));
  if (!salt || !signerKey || !key) {
    return undefined;
  }
  const [N, r] = [2 ** Number(logN), Number(rounds)];
  // RFC 7914, 2: N is below 2^(16 r).
  if (128 * N * r > LIMITS.scryptMemory || Number(logN) >= 16 * r) {
    return tooCostly("scrypt memory", LIMITS.scryptMemory);
  }
  return signerKey.length === key.length
    ? { ok: true, hash: { scheme: "firebase", N, r, salt, signerKey, key } }
    : bad("it does not fit the signer key");
}
