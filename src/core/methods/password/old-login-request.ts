import { readAtMost } from "../../../platform/bounded-body.ts";
import { SECOND, toSeconds } from "../../../platform/clock.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import { hashSecret } from "../../../platform/secrets.ts";

const TIME_LIMIT = 5 * SECOND;
const MAX_ANSWER_BYTES = 256 * 1024;

/** By this, Foyer knows a request of its own that has come back to it. */
export const LOOP_HEADER = "Foyer-Old-Login";
/** RFC 5842, 7.2. */
export const LOOP_DETECTED = 508;

/** A `cause` follows "the old login", and holds nothing of the URL's path, the request or the answer. */
export type OldLoginAnswer =
  | { verdict: "right" }
  | { verdict: "wrong"; status: number }
  | { verdict: "outage"; cause: string };

/** Not of FOYER_URL or the secret, which an old Foyer may share with its successor. */
export function loopHeaderFor(url: string): string {
  return hashSecret(url);
}

export async function askOldLogin(
  url: string,
  credentials: { email: string; password: string },
): Promise<OldLoginAnswer> {
  const signal = AbortSignal.timeout(TIME_LIMIT);
  const headers = {
    "Content-Type": "application/json",
    Accept: "application/json",
    [LOOP_HEADER]: loopHeaderFor(url),
  };
  try {
    const body = JSON.stringify(credentials);
    return await judge(
      await fetch(url, { method: "POST", headers, body, signal, redirect: "manual" }),
    );
  } catch (error) {
    return outage(
      signal.aborted
        ? `did not answer in ${toSeconds(TIME_LIMIT)} s`
        : `failed: ${causeOf(Object(error).cause ?? error).trim()}`,
    );
  }
}

async function judge(answer: Response): Promise<OldLoginAnswer> {
  const { status } = answer;
  if (answer.ok) {
    return hasToken(await readAtMost(answer, MAX_ANSWER_BYTES))
      ? { verdict: "right" }
      : outage(`answered ${status}, but not JSON with a token`);
  }
  // The status has said it all, even if the connection breaks after it.
  await answer.body?.cancel().catch(() => undefined);
  if (status >= 400 && status <= 404) {
    return { verdict: "wrong", status };
  }
  if (status === LOOP_DETECTED) {
    return outage("is this Foyer itself");
  }
  return outage(`answered ${status}${status < 400 ? ", and no redirect is followed" : ""}`);
}

function hasToken(body: Buffer): boolean {
  try {
    const { token } = JSON.parse(new TextDecoder().decode(body));
    return typeof token === "string" && token !== "";
  } catch {
    // The parser's message would quote the body.
    return false;
  }
}

function outage(cause: string): OldLoginAnswer {
  return { verdict: "outage", cause };
}
