import { createPasswordHasher } from "../../src/core/services/hashing/hasher.ts";

const hashers = new Map();

/**
 * Starting a hashing thread costs as much as four hashes, so Foyers with the same settings take
 * turns on the same threads. The hasher is changed in place, as parts of the core hold it already.
 */
export function shareHashingThreads({ hasher, settings }) {
  const key = JSON.stringify(settings.argon2);
  if (!hashers.has(key)) {
    hashers.set(key, createPasswordHasher(settings.argon2));
  }
  Object.assign(hasher, hashers.get(key), { close: hasher.close });
}
