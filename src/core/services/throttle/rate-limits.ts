import type { RateLimiterMemory } from "rate-limiter-flexible";
import type { Activity, RateLimits } from "../../core.ts";
import { type RateLimited, refuse } from "../../model/refusals.ts";
import { sourceOf } from "../../model/request-meta.ts";

type Counted = Activity | "wrong guess";

/** Requests per source address and seconds. Generous, as an office shares one address. */
const RATE_LIMITS: Record<Counted, { points: number; duration: number }> = {
  "sign-up": { points: 100, duration: 600 },
  "sign-in": { points: 200, duration: 60 },
  "look-up": { points: 200, duration: 60 },
  mail: { points: 100, duration: 600 },
  invite: { points: 100, duration: 600 },
  redirect: { points: 200, duration: 60 },
  form: { points: 300, duration: 60 },
  registration: { points: 30, duration: 600 },
  refusal: { points: 60, duration: 60 },
  "wrong guess": { points: 10, duration: 300 },
};

/** For each limit. Whoever has more addresses than this is not held back by it anyway. */
const MAX_SOURCES = 20_000;

/**
 * Counted in each node's memory, so that a flood is turned away before it reaches the database.
 * What protects an account is the throttle, which all nodes share.
 */
export function createRateLimits(enabled: boolean, maxSources: number = MAX_SOURCES): RateLimits {
  const limiters = new Map<Counted, RateLimiterMemory>();
  const sources = new Map<Counted, Set<string>>();
  let library: Promise<typeof import("rate-limiter-flexible")> | undefined;

  /** The library keeps any number of keys. The one whose count began first makes room. */
  async function makeRoom(counted: Counted, key: string): Promise<void> {
    const keys = sources.get(counted) ?? new Set();
    sources.set(counted, keys);
    keys.delete(key);
    keys.add(key);
    const [oldest = key] = keys;
    if (keys.size > maxSources) {
      keys.delete(oldest);
      await limiters.get(counted)?.delete(oldest);
    }
  }

  async function count(counted: Counted, key: string): Promise<RateLimited | undefined> {
    // Not at the start, which it would slow. Nor each time, as Node resolves the name anew.
    library ??= import("rate-limiter-flexible");
    const { RateLimiterMemory, RateLimiterRes } = await library;
    const limiter = limiters.get(counted) ?? new RateLimiterMemory(RATE_LIMITS[counted]);
    limiters.set(counted, limiter);
    try {
      if ((await limiter.consume(key)).isFirstInDuration) {
        await makeRoom(counted, key);
      }
      return undefined;
    } catch (rejection) {
      if (rejection instanceof RateLimiterRes) {
        return refuse("rate_limited", { waitMs: rejection.msBeforeNext });
      }
      throw rejection;
    }
  }

  return {
    async count(activity, meta): Promise<RateLimited | undefined> {
      // A forgotten tab that polls must not use up what the person needs for signing in.
      const isApart = meta.isBackground && (activity === "redirect" || activity === "sign-in");
      const key = sourceOf(meta) + (isApart ? " background" : "");
      return enabled && !meta.backend ? count(activity, key) : undefined;
    },
    // FOYER_RATE_LIMIT does not lift this one, as nothing else guards these secrets.
    async countGuess(secret, meta, isRight): Promise<RateLimited | undefined> {
      const key = `${secret} ${sourceOf(meta)}`;
      if (!isRight) {
        return count("wrong guess", key);
      }
      const used = await limiters.get("wrong guess")?.get(key);
      return used?.remainingPoints === 0 && used.msBeforeNext > 0
        ? refuse("rate_limited", { waitMs: used.msBeforeNext })
        : undefined;
    },
  };
}
