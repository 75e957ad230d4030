import { type Clock, toSeconds } from "../../../platform/clock.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import type { Undelivered } from "../../../platform/undelivered.ts";
import { readRetryAfter } from "./retry-after.ts";

/** These speak of the receiver, and not of the message. */
const OVERLOADED = [429, 502, 503, 504];

interface Posting {
  /** What a cause calls it. */
  receiver: string;
  url: string;
  headers: Record<string, string>;
  body: string;
  timeLimit: number;
  stopped: AbortSignal;
}

/** Follows no redirect. Undefined if the receiver has taken the message. */
export async function post(
  clock: Clock,
  { receiver, url, headers, body, timeLimit, stopped }: Posting,
): Promise<(Undelivered & { status?: number }) | undefined> {
  const timeout = AbortSignal.timeout(timeLimit);
  try {
    const signal = AbortSignal.any([stopped, timeout]);
    const answer = await fetch(url, { method: "POST", headers, body, signal, redirect: "manual" });
    // The status has said it all, even if the connection breaks after it.
    await answer.body?.cancel().catch(() => undefined);
    if (answer.ok) {
      return undefined;
    }
    const retryAfter = readRetryAfter(answer.headers, clock.now());
    const byStatus = answer.status >= 500 || answer.status === 408 ? "busy" : "rejected";
    const aboutMessage = retryAfter === undefined ? byStatus : "deferred";
    const verdict = OVERLOADED.includes(answer.status) ? "unavailable" : aboutMessage;
    const { status } = answer;
    return { verdict, retryAfter, status, cause: `${receiver} answered ${status}` };
  } catch (error) {
    // A receiver that is too slow may well have acted, so the message's retries have to thin out.
    return timeout.aborted
      ? { verdict: "deferred", cause: `${receiver} did not answer in ${toSeconds(timeLimit)} s` }
      : {
          verdict: "unavailable",
          cause: `${receiver}: ${explain(error as Error)}`,
        };
  }
}

function explain(error: Error): string {
  const cause = causeOf(error.cause ?? error);
  return cause === "bad port"
    ? "Node.js, like browsers, never posts to this port; use another"
    : cause;
}
