import type { Piscina } from "piscina";
import { MINUTE } from "../../../platform/clock.ts";
import { Overloaded } from "../../../platform/overloaded.ts";
import { builtFile } from "../../../platform/package-files.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import type { PasswordHasher } from "../../core.ts";
import { normalize } from "../../model/unicode.ts";
import { FOREIGN } from "./foreign-prefix.ts";
import type * as tasks from "./hash-worker.ts";

type Tasks = typeof tasks;

const ARGON2ID_COST = /^\$argon2id\$v=19\$m=(\d+),t=(\d+),/;

export function createPasswordHasher(settings: Settings["argon2"]): PasswordHasher {
  const { maxWaiting, threads, ...cost } = settings;
  let pool: Promise<Piscina> | undefined;
  let unfinished = 0;

  async function run<Name extends keyof Tasks>(
    name: Name,
    task: Parameters<Tasks[Name]>[0],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    if (unfinished - threads >= maxWaiting) {
      throw new Overloaded();
    }
    pool ??= openPool(threads);
    unfinished++;
    try {
      return await (await pool).run(task, { name });
    } finally {
      unfinished--;
    }
  }

  return {
    hash: (password) => run("hash", { password: normalize(password), cost }),

    async verify(storedHash: string, password: string): Promise<boolean> {
      if (storedHash.startsWith(FOREIGN)) {
        return run("verifyForeign", { hash: storedHash.slice(FOREIGN.length), password });
      }
      // What only stands in for a hash, like the mark of the old login, fits no password.
      return (
        storedHash.startsWith("$") && run("verify", { storedHash, password: normalize(password) })
      );
    },

    waiting: () => Math.max(0, unfinished - threads),

    isWeak(storedHash: string): boolean {
      const [, memory = 0, time = 0] = ARGON2ID_COST.exec(storedHash) ?? [];
      return Number(memory) < cost.memoryCost || Number(time) < cost.timeCost;
    },

    close: async () => (await pool)?.close(),
  };
}

/** Threads of their own, so that hashes never hold up the signing and file reads of libuv's pool. */
async function openPool(maxThreads: number): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  return new Piscina({
    filename: builtFile("hash-worker.js"),
    minThreads: 0,
    maxThreads,
    idleTimeout: 10 * MINUTE,
    // With its next hash at hand, a thread does not idle until the main one gets a turn.
    concurrentTasksPerWorker: 2,
    recordTiming: false,
  });
}

const OWN_HASH =
  /^\$argon2id\$v=19\$m=(\d{1,7}),t=(\d{1,2}),p=1\$[A-Za-z\d+/]{11,}\$[A-Za-z\d+/]{43}$/;

/** Whether Foyer's own settings could have made it. */
export function isOwnHash(hash: string): boolean {
  const [, memory, passes] = OWN_HASH.exec(hash)?.map(Number) ?? [];
  return memory !== undefined && memory <= 1_048_576 && Number(passes) <= 32;
}
