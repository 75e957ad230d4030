import { type Clock, SECOND } from "../../../platform/clock.ts";

export const LONGEST_PAUSE: number = 30 * SECOND;

/**
 * Holds back many messages at once. After a failure, one is let through as a probe after each
 * pause, and the pauses double until one passes. Each node finds this out for itself.
 */
export interface Backoff {
  state(): "open" | "probe" | "paused";
  startProbe(): void;
  /** The probe has shown nothing, so the next need not wait. */
  skipProbe(): void;
  fail(wasProbe: boolean, retryAfter?: number): void;
  /** True if that ends a run of failures. */
  pass(): boolean;
  /** Ends the wait that the receiver has asked for, too. */
  clear(): void;
}

export function createBackoff(clock: Clock): Backoff {
  let pause = 0;
  let probeAt = 0;
  // What the receiver has asked for holds even if a message that was under way passes.
  let askedUntil = 0;

  return {
    state(): "open" | "probe" | "paused" {
      if (clock.now() < Math.max(probeAt, askedUntil)) {
        return "paused";
      }
      return pause === 0 ? "open" : "probe";
    },
    startProbe(): void {
      probeAt = clock.now() + pause;
    },
    skipProbe(): void {
      probeAt = 0;
    },
    fail(wasProbe, retryAfter = 0): void {
      // Other failures in a pause neither lengthen it nor put the probe off.
      if (wasProbe || pause === 0) {
        pause = Math.min(Math.max(2 * pause, SECOND), LONGEST_PAUSE);
        probeAt = clock.now() + pause;
      }
      askedUntil = Math.max(askedUntil, retryAfter && clock.now() + retryAfter);
    },
    pass(): boolean {
      const hadFailed = pause > 0;
      pause = 0;
      probeAt = 0;
      return hadFailed;
    },
    clear(): void {
      pause = 0;
      probeAt = 0;
      askedUntil = 0;
    },
  };
}
