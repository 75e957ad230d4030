import { bad, badKey, countsIn, fromBase64, LIMITS, overLimit, type Reading } from "./reading.ts";

const ARGON2 = /^\$argon2(id|i|d)\$(?:v=(16|19)\$)?([^$]+)\$([\w+/-]*)={0,2}\$([\w+/-]+)={0,2}$/;

/** The least that the PHC string format allows. The library takes no shorter salt either. */
const MIN_BYTES = { salt: 8, key: 12 };

export function readArgon2(text: string): Reading {
  // Hashes from before version 19 name none.
  const [, variant, version = 16, parameters = "", encodedSalt, encodedKey] =
    ARGON2.exec(text) ?? [];
  if (/\b(?:keyid|data)=/.test(parameters)) {
    return bad("it is Argon2 with a secret key or associated data, which Foyer cannot verify");
  }
  const { m: memory, t: passes, p: lanes } = countsIn(parameters, ["m", "t", "p"]);
  if (!variant || !memory || !passes || !lanes) {
    return undefined;
  }
  const [salt, key] = [fromBase64(encodedSalt), fromBase64(encodedKey)];
  const refusal =
    overLimit("Argon2 memory", memory, LIMITS.argon2Memory) ??
    overLimit("Argon2 memory times passes", memory * passes, LIMITS.argon2Work) ??
    overLimit("Argon2 parallelism", lanes, LIMITS.argon2Lanes) ??
    badKey(key, MIN_BYTES.key);
  if (refusal || memory < 8 * lanes) {
    return refusal;
  }
  return salt.length < MIN_BYTES.salt
    ? bad(`its Argon2 salt has ${salt.length} bytes`)
    : {
        derivations: [
          { kind: "argon2", variant, version: Number(version), memory, passes, lanes, salt, key },
        ],
      };
}
