import type { RateLimiterMemory } from "rate-limiter-flexible";
import type { Activity, RateLimits } from "../../core.ts";
import { type RateLimited, refuse } from "../../model/refusals.ts";
import { type RequestMeta, sourceOf } from "../../model/request-meta.ts";

/** Requests per source address and seconds. Generous, as an office shares one address. */
const RATE_LIMITS: Record<Activity, { points: number; duration: number }> = {
  "sign-up": { points: 100, duration: 600 },
  "sign-in": { points: 200, duration: 60 },
  "look-up": { points: 200, duration: 60 },
  mail: { points: 100, duration: 600 },
};

/**
 * Counted in each node's memory, so that a flood is turned away before it reaches the database.
 * What protects an account is the throttle, which all nodes share.
 */
export function createRateLimits(enabled: boolean): RateLimits {
  const limiters = new Map<Activity, RateLimiterMemory>();

  return {
    async count(activity: Activity, meta: RequestMeta): Promise<RateLimited | undefined> {
      if (!enabled || meta.backend) {
        return undefined;
      }
      // Not at the start, which it would slow.
      const { RateLimiterMemory, RateLimiterRes } = await import("rate-limiter-flexible");
      const limiter = limiters.get(activity) ?? new RateLimiterMemory(RATE_LIMITS[activity]);
      limiters.set(activity, limiter);
      try {
        await limiter.consume(sourceOf(meta));
        return undefined;
      } catch (rejection) {
        if (rejection instanceof RateLimiterRes) {
          return refuse("rate_limited", { waitMs: rejection.msBeforeNext });
        }
        throw rejection;
      }
    },
  };
}
