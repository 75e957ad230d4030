import {
  type Crypt,
  cryptBytes,
  cryptNumber,
  type ForeignHash,
  LIMITS,
  overLimit,
  type Reading,
} from "./reading.ts";

const MD5_CRYPT = /^(\$(?:1|apr1)\$)([ -#%-~]{0,8})\$([./A-Za-z\d]{22})$/;
const SHA_CRYPT = /^\$([56])\$(?:rounds=(\d+)\$)?([ -#%-~]{0,16})\$([./A-Za-z\d]+)$/;
const SHA1_CRYPT = /^\$sha1\$([1-9]\d*)\$([./A-Za-z\d]{0,64})\$([./A-Za-z\d]{28})$/;
const PHPASS = /^(U?)\$([PHS])\$([./A-Za-z\d])([./A-Za-z\d]{8})([./A-Za-z\d]+)$/;
const DES_CRYPT = /^(?:\{CRYPT\}|crypt\$[./A-Za-z\d]*\$)([./A-Za-z\d]{2})([./A-Za-z\d]{11})$/i;

function crypt(parameters: Crypt, key: string): ForeignHash {
  return { derivations: [{ key: cryptBytes(key), ...parameters }] };
}

export function readMd5Crypt(text: string): Reading {
  const [, magic, salt = "", key = ""] = MD5_CRYPT.exec(text) ?? [];
  return magic
    ? crypt({ kind: "md5-crypt", magic, rounds: 1000, salt: Buffer.from(salt) }, key)
    : undefined;
}

export function readShaCrypt(text: string): Reading {
  const [, id, count = 5000, salt = "", key = ""] = SHA_CRYPT.exec(text) ?? [];
  const [digest, length] = id === "5" ? ["sha256", 43] : ["sha512", 86];
  // The specification raises a lower count.
  const rounds = Math.max(1000, Number(count));
  return key.length === length
    ? (overLimit("count of SHA-crypt rounds", rounds, LIMITS.shaCryptRounds) ??
        crypt({ kind: "sha-crypt", digest, rounds, salt: Buffer.from(salt) }, key))
    : undefined;
}

export function readSha1Crypt(text: string): Reading {
  const [, count, salt = "", key] = SHA1_CRYPT.exec(text) ?? [];
  const rounds = Number(count);
  return key
    ? (overLimit("count of SHA-1 crypt rounds", rounds, LIMITS.sha1CryptRounds) ??
        crypt({ kind: "sha1-crypt", rounds, salt: Buffer.from(salt) }, key))
    : undefined;
}

/** Drupal's is phpass with SHA-512, cut short. Its `U` says that it was made from an older MD5. */
export function readPhpass(text: string): Reading {
  const [, isOfMd5, id, count = "", salt = "", key = ""] = PHPASS.exec(text) ?? [];
  const [digest, length] = id === "S" ? ["sha512", 43] : ["md5", 22];
  const rounds = 2 ** cryptNumber(count);
  if (key.length !== length || rounds < 2 ** 7) {
    return undefined;
  }
  return (
    overLimit("count of phpass rounds", rounds, LIMITS.phpassRounds) ?? {
      spelling: "wordpress",
      prehash: isOfMd5 ? { digest: "md5", encoding: "hex" } : undefined,
      ...crypt({ kind: "phpass", digest, rounds, salt: Buffer.from(salt) }, key),
    }
  );
}

/** Unlike the others, it writes the highest bits of its key first. */
export function readDesCrypt(text: string): Reading {
  const [, salt, encodedKey = ""] = DES_CRYPT.exec(text) ?? [];
  const bits = [...encodedKey].reduce((sum, sign) => sum * 64n + BigInt(cryptNumber(sign)), 0n);
  const key = Buffer.alloc(8);
  key.writeBigUInt64BE(bits >> 2n);
  return salt ? { derivations: [{ kind: "des-crypt", salt: cryptNumber(salt), key }] } : undefined;
}
