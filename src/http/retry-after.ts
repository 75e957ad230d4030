import type { RateLimited } from "../core/services/throttle/rate-limits.ts";
import type { LockedOut } from "../core/services/throttle/throttle.ts";
import { SECOND } from "../platform/clock.ts";
import type { Context } from "./context.ts";

/** Tells a caller who has to wait for how long. Any other refusal is left alone. */
export function setRetryAfter(ctx: Context, refusal: { reason: string }, now: number): void {
  if (mustWait(refusal)) {
    const wait = refusal.reason === "locked_out" ? refusal.lockedUntil - now : refusal.waitMs;
    ctx.set("Retry-After", String(Math.max(1, Math.ceil(wait / SECOND))));
  }
}

function mustWait(refusal: { reason: string }): refusal is LockedOut | RateLimited {
  return refusal.reason === "locked_out" || refusal.reason === "rate_limited";
}
