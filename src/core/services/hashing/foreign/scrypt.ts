import {
  amended,
  bad,
  badKey,
  countsIn,
  cryptBytes,
  cryptNumber,
  fromBase64,
  fromHex,
  LIMITS,
  overLimit,
  type Reading,
  type Scrypt,
} from "./reading.ts";

const PHC = /^\$scrypt\$([^$]+)\$([\w+/.=-]*)\$([\w+/.=-]+)$/;
const CRYPT = /^\$7\$([./A-Za-z\d]{11})([ -~]*)\$([./A-Za-z\d]{43})$/;
const DJANGO = /^scrypt\$(\d+)\$([^$\p{Cc}\p{Cs}]+)\$(\d+)\$(\d+)\$([A-Za-z\d+/]{86})={0,2}$/u;
const WERKZEUG = /^scrypt:(\d+):(\d+):(\d+)\$([!-#%-~]+)\$([\da-f]{128})$/;
const SPRING = /^(?:\$s0)?\$([\da-f]{5,6})\$([A-Za-z\d+/=]+)\$([A-Za-z\d+/=]+)$/;
const BETTER_AUTH = /^([\da-f]{32}):([\da-f]{128})$/;
const FIREBASE = /^\$firebase-scrypt\$ln=(\d+),r=(\d+)\$([\w+/=-]+)\$([\w+/=-]+)\$([\w+/=-]+)$/;
const SUPABASE =
  /^\$fbscrypt\$v=1,n=(\d+),r=(\d+),p=(\d+)(?:,ss=([\w+/=-]*))?,sk=([\w+/=-]+)\$([\w+/=-]+)\$([\w+/=-]+)$/;

function scrypt({ N, r, p, salt, signerKey }: Omit<Scrypt, "kind">, key: Buffer): Reading {
  const refusal =
    overLimit("scrypt memory", 128 * N * r, LIMITS.scryptMemory) ??
    overLimit("scrypt N times r times p", N * r * p, LIMITS.scryptWork) ??
    overLimit("scrypt r times p", r * p, LIMITS.scryptBlocks);
  // RFC 7914, 2: N is a power of two, above 1 and below 2^(16 r).
  const isValid = N > 1 && (N & (N - 1)) === 0 && N < 2 ** (16 * r) && p > 0;
  if (refusal || !isValid) {
    return refusal;
  }
  return signerKey && signerKey.length !== key.length
    ? bad("it does not fit the signer key")
    : (badKey(key) ?? { derivations: [{ kind: "scrypt", N, r, p, salt, signerKey, key }] });
}

/** AdonisJS writes N itself, where the others write its logarithm. */
export function readPhcScrypt(text: string): Reading {
  const [, parameters, salt, key] = PHC.exec(text) ?? [];
  const { ln = 0, n: N = 2 ** ln, r = 0, p = 0 } = countsIn(parameters, ["ln", "n", "r", "p"]);
  return scrypt({ N, r, p, salt: fromBase64(salt) }, fromBase64(key));
}

export function readCryptScrypt(text: string): Reading {
  const [, cost = "", salt = "", key = ""] = CRYPT.exec(text) ?? [];
  const N = 2 ** cryptNumber(cost.slice(0, 1));
  const [r, p] = [cryptNumber(cost.slice(1, 6)), cryptNumber(cost.slice(6))];
  return scrypt({ N, r, p, salt: Buffer.from(salt) }, cryptBytes(key));
}

export function readDjangoScrypt(text: string): Reading {
  const [, N, salt = "", r, p, key] = DJANGO.exec(text) ?? [];
  return scrypt(
    { N: Number(N), r: Number(r), p: Number(p), salt: Buffer.from(salt) },
    fromBase64(key),
  );
}

export function readWerkzeugScrypt(text: string): Reading {
  const [, N, r, p, salt = "", key] = WERKZEUG.exec(text) ?? [];
  return scrypt(
    { N: Number(N), r: Number(r), p: Number(p), salt: Buffer.from(salt) },
    fromHex(key),
  );
}

/** One byte each for the logarithm of N, for r and for p. */
export function readSpringScrypt(text: string): Reading {
  const [, cost = "", salt, key] = SPRING.exec(text) ?? [];
  const [ln = 0, r = 0, p = 0] = fromHex(cost.padStart(6, "0"));
  return scrypt({ N: 2 ** ln, r, p, salt: fromBase64(salt) }, fromBase64(key));
}

export function readBetterAuth(text: string): Reading {
  const [, salt, key] = BETTER_AUTH.exec(text) ?? [];
  return salt
    ? amended(scrypt({ N: 16_384, r: 16, p: 1, salt: Buffer.from(salt) }, fromHex(key)), {
        spelling: "NFKC",
      })
    : undefined;
}

/** Foyer's own notation, in which the salt already ends in the project's separator. */
export function readFirebase(text: string): Reading {
  const [, ln, r, encodedSalt, encodedSigner, key] = FIREBASE.exec(text) ?? [];
  const [salt, signerKey] = [fromBase64(encodedSalt), fromBase64(encodedSigner)];
  return scrypt({ N: 2 ** Number(ln), r: Number(r), p: 1, salt, signerKey }, fromBase64(key));
}

export function readSupabaseFirebase(text: string): Reading {
  const [, ln, r, p, separator, encodedSigner, ownSalt, key] = SUPABASE.exec(text) ?? [];
  const [N, signerKey] = [2 ** Number(ln), fromBase64(encodedSigner)];
  const salt = Buffer.concat([fromBase64(ownSalt), fromBase64(separator)]);
  return scrypt({ N, r: Number(r), p: Number(p), salt, signerKey }, fromBase64(key));
}
