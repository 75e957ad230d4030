import type { Refusal } from "../core/outcome.ts";
import { SECOND } from "../platform/clock.ts";
import type { Context } from "./context.ts";

/** Tells a caller who has to wait for how long. Any other refusal is left alone. */
export function setRetryAfter(ctx: Context, refusal: Refusal, now: number): void {
  const { category, retryAfterMs }: Refusal & { retryAfterMs?: number } = refusal;
  const retryAt =
    category === "throttled" ? nextTryOf(refusal, now) : retryAfterMs && now + retryAfterMs;
  if (retryAt) {
    ctx.set("Retry-After", String(Math.max(1, Math.ceil((retryAt - now) / SECOND))));
  }
}

/** When the caller may try again, for a refusal that tells. */
export function nextTryOf(refusal: Refusal, now: number): number | undefined {
  const { lockedUntil, waitMs }: Refusal & { lockedUntil?: number; waitMs?: number } = refusal;
  return waitMs === undefined ? lockedUntil : now + waitMs;
}
