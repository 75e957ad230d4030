import { availableParallelism } from "node:os";
import { hash, verify } from "@node-rs/argon2";
import pLimit from "p-limit";
import { Overloaded } from "../../platform/overloaded.ts";
import type { Settings } from "../../platform/settings/settings.ts";

/** Passwords are hashed in NFC, so that `é` is one password however a keyboard spells it. */
export interface PasswordHasher {
  hash(password: string): Promise<string>;
  verify(storedHash: string, password: string): Promise<boolean>;
  /** Whether a hash was made at a lower cost than is set now. */
  isWeak(storedHash: string): boolean;
  /** Past a limit, `hash` and `verify` throw Overloaded. */
  waiting(): number;
}

const ARGON2ID_COST = /^\$argon2id\$v=19\$m=(\d+),t=(\d+),/;

export function createPasswordHasher({ maxWaiting, ...cost }: Settings["argon2"]): PasswordHasher {
  const queue = pLimit(hashingThreads());
  const inTurn = <Result>(work: () => Promise<Result>): Promise<Result> =>
    queue.pendingCount < maxWaiting ? queue(work) : Promise.reject(new Overloaded());

  return {
    // Argon2id is the library's default algorithm.
    hash: (password) => inTurn(() => hash(password.normalize("NFC"), { ...cost, parallelism: 1 })),

    verify: (storedHash, password) => inTurn(() => verify(storedHash, password.normalize("NFC"))),

    waiting: () => queue.pendingCount,

    isWeak(storedHash: string): boolean {
      const [, memory = 0, time = 0] = ARGON2ID_COST.exec(storedHash) ?? [];
      return Number(memory) < cost.memoryCost || Number(time) < cost.timeCost;
    },
  };
}

/** Signing and file reads share the libuv pool with hashes, so one thread stays free for them. */
function hashingThreads(): number {
  const poolSize = Number(process.env.UV_THREADPOOL_SIZE) || 4;
  return Math.max(1, Math.min(availableParallelism(), poolSize - 1));
}
