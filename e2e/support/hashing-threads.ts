import { setTimeout as sleep } from "node:timers/promises";
import { createPasswordHasher } from "../../src/core/services/hashing/hasher.ts";
import { settingsSchema } from "../../src/platform/settings/schema.ts";

const USUAL_QUEUE = settingsSchema.parse({}).FOYER_HASH_QUEUE;
/** So many hashes of one password in a row all differ, as a changed hash means a new password. */
const SALTS = 16;
/** In milliseconds, about what a hash takes. Races need that gap between reading and writing. */
const PAUSE = 10;

const hashers = new Map();

/**
 * Starting a hashing thread costs as much as four hashes, so Foyers with the same settings take
 * turns on the same threads. The hasher is changed in place, as parts of the core hold it already.
 */
export function shareHashingThreads({ hasher, settings }) {
  const key = JSON.stringify(settings.argon2);
  if (!hashers.has(key)) {
    const shared = createPasswordHasher(settings.argon2);
    // A test that sets the queue's length needs it to fill.
    hashers.set(key, settings.argon2.maxWaiting === USUAL_QUEUE ? remembering(shared) : shared);
  }
  Object.assign(hasher, hashers.get(key), { close: hasher.close });
}

/** The tests use a few passwords many thousand times. Each answer is worked out by Argon2, once. */
function remembering(hasher) {
  const [answers, turns] = [new Map(), new Map()];
  async function once(question, workOut) {
    const key = JSON.stringify(question);
    if (answers.has(key)) {
      await sleep(PAUSE);
    } else {
      answers.set(key, await workOut());
    }
    return answers.get(key);
  }
  return {
    ...hasher,
    hash(password) {
      turns.set(password, ((turns.get(password) ?? 0) + 1) % SALTS);
      return once([turns.get(password), password], () => hasher.hash(password));
    },
    verify: (hash, password) => once([hash, password], () => hasher.verify(hash, password)),
  };
}
