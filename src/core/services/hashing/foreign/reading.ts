import { type Refused, refuse } from "../../../model/refusals.ts";

/** What is worked out from a password. Many systems' notations lead to each. */
export type Derivation =
  | { kind: "bcrypt"; variant: string; cost: number; saltAndKey: string }
  | ({ key: Buffer } & (
      | Argon2
      | { kind: "pbkdf2"; digest: string; iterations: number; salt: Buffer }
      | Scrypt
      | { kind: "digest"; digest: string; prefix: Buffer; suffix: Buffer; rounds: number }
      | { kind: "hmac"; digest: string; secret: Buffer }
      | Crypt
      | { kind: "des-crypt"; salt: number }
    ));

export interface Argon2 {
  kind: "argon2";
  variant: string;
  version: number;
  memory: number;
  passes: number;
  lanes: number;
  salt: Buffer;
}

export interface Scrypt {
  kind: "scrypt";
  N: number;
  r: number;
  p: number;
  salt: Buffer;
  /** Firebase's. scrypt then gives the AES key that encrypts it. */
  signerKey?: Buffer;
}

/** These hash the whole password again in every round. */
export type Crypt = { rounds: number; salt: Buffer } & (
  | { kind: "md5-crypt"; magic: string }
  | { kind: "sha-crypt" | "phpass"; digest: string }
  | { kind: "sha1-crypt" }
);

/** A digest in text that takes the password's place. With a `secret` it is an HMAC. */
export interface Prehash {
  digest: string;
  secret?: string;
  encoding: "hex" | "base64";
}

export interface ForeignHash {
  /** Several where the text does not say which system, or which release of it, wrote it. */
  derivations: Derivation[];
  prehash?: Prehash;
  /** What the system did to a typed password. */
  spelling?: "NFKC" | "wordpress";
}

export type BadHash = Refused<"bad_hash">;

/** Undefined for a text that is damaged. */
export type Reading = ForeignHash | BadHash | undefined;

/** Any visitor can make a node compute one of these, so each has to be done in a few seconds. */
export const LIMITS = {
  bcryptCost: 14,
  pbkdf2Iterations: 3_000_000,
  /** Iterations times the key's bytes, as each block of a key takes all the iterations. */
  pbkdf2Work: 3_000_000 * 128,
  argon2Memory: 262_144,
  argon2Work: 2_097_152,
  argon2Lanes: 16,
  scryptMemory: 128 * 1024 * 1024,
  scryptWork: 2 ** 21,
  scryptBlocks: 4096,
  shaCryptRounds: 1_000_000,
  sha1CryptRounds: 500_000,
  phpassRounds: 2 ** 20,
};

export const bad = (cause: string): BadHash => refuse("bad_hash", { cause });

export function overLimit(what: string, value: number, limit: number): BadHash | undefined {
  return value > limit ? bad(`its ${what} is over the limit of ${limit}`) : undefined;
}

/** A short key would match wrong passwords. */
export function badKey({ length }: Buffer, min = 16): BadHash | undefined {
  return length < min || length > 512 ? bad(`its key has ${length} bytes`) : undefined;
}

export function amended(reading: Reading, more: Partial<ForeignHash>): Reading {
  return reading && "derivations" in reading ? Object.assign(reading, more) : reading;
}

export const DIGEST_BYTES: Record<string, number> = {
  md5: 16,
  ripemd160: 20,
  sha1: 20,
  sha224: 28,
  sha256: 32,
  sha384: 48,
  sha512: 64,
};

/** With or without padding, in the alphabet for URLs too, or with passlib's dot for a plus sign. */
export const fromBase64 = (text = ""): Buffer => Buffer.from(text.replaceAll(".", "+"), "base64");

export const fromHex = (text = ""): Buffer => Buffer.from(text, "hex");

const CRYPT_ALPHABET = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/** crypt(3) writes six bits to a character, the lowest first. */
export function cryptNumber(text: string): number {
  let number = 0;
  for (let place = text.length - 1; place >= 0; place--) {
    number = number * 64 + CRYPT_ALPHABET.indexOf(text.charAt(place));
  }
  return number;
}

export function cryptBytes(text: string): Buffer {
  const bytes = Buffer.alloc(Math.ceil(text.length / 4) * 3);
  for (let group = 0; group * 4 < text.length; group++) {
    bytes.writeUIntLE(cryptNumber(text.slice(group * 4, group * 4 + 4)), group * 3, 3);
  }
  return bytes.subarray(0, Math.floor((text.length * 3) / 4));
}

/** `m=8,t=1` in any order. Gives none unless each is a count, is expected, and stands once. */
export function countsIn<Name extends string>(
  text: string | undefined,
  names: Name[],
): Partial<Record<Name, number>> {
  const counts: Partial<Record<Name, number>> = {};
  for (const pair of text?.split(",") ?? []) {
    const given = pair.slice(0, pair.indexOf("="));
    const name = names.find((one) => one === given);
    if (!name || counts[name] !== undefined || !/^[a-z]+=\d+$/.test(pair)) {
      return {};
    }
    counts[name] = Number(pair.slice(name.length + 1));
  }
  return counts;
}
