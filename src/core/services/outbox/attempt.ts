import { setTimeout as sleep } from "node:timers/promises";
import { MINUTE, SECOND } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import type { Undelivered } from "../../../platform/undelivered.ts";
import type { Core } from "../../core.ts";
import { LONGEST_PAUSE } from "./backoff.ts";
import { abandonEntry, claimEntry, deleteEntry, type OutboxEntry, postponeEntry } from "./store.ts";

/** How long the messages of a node that died stay claimed. A living one renews its claims. */
const CLAIM = 30 * SECOND;
/** What is left of a claim has to cover a slow database, and the difference of two clocks. */
const RENEW_EVERY = 3 * SECOND;
const LONGEST_WAIT = 15 * MINUTE;
/** A message that may have arrived is sent once more, and never a third time. */
const MOST_UNCONFIRMED = 2;
const LONGEST_CAUSE = 500;

/** Why a message is not tried again. */
export type Ending = "sent" | "obsolete" | "refused" | "abandoned" | "discarded";

/** How the messages of one queue leave. */
export interface Carrier {
  /** What the log calls a message. */
  noun: string;
  giveUpAfter: number;
  /** `obsolete` if there is no longer a reason to send it. Has to end soon after `signal` aborts. */
  deliver(
    json: string,
    id: string,
    signal: AbortSignal,
  ): Promise<Undelivered | "obsolete" | undefined>;
  /** Called before the outbox stores the result, and again if that fails. */
  noteEnding?(core: Core, db: Queries, id: string, ending: Ending): Promise<void>;
}

/** What an attempt has shown about the receiver. */
export interface Result {
  verdict: Undelivered["verdict"] | "sent" | "untried";
  retryAfter?: number | undefined;
}

export function claim(core: Core, entry: OutboxEntry): Promise<boolean> {
  return claimEntry(core.db, entry, core.clock.now() + CLAIM);
}

/** Sends a claimed entry, calls `report` at once, and then stores the result. Never throws. */
export async function attempt(
  core: Core,
  carrier: Carrier,
  entry: OutboxEntry,
  { signal, report }: { signal: AbortSignal; report(result: Result): void },
): Promise<void> {
  const outcome = await whileClaimed(core, entry, async (): ReturnType<Carrier["deliver"]> => {
    try {
      const json = await core.vault.mustOpen("mail", entry.sealedMessage);
      const outcome = await carrier.deliver(json, entry.id, signal);
      report(outcome === "obsolete" ? { verdict: "untried" } : (outcome ?? { verdict: "sent" }));
      return outcome;
    } catch (error) {
      report({ verdict: "untried" });
      return { verdict: "deferred", cause: causeOf(error) };
    }
  });
  const store =
    typeof outcome === "object"
      ? retryOrAbandon(core, carrier, entry, outcome)
      : async (): Promise<void> => {
          await carrier.noteEnding?.(core, core.db, entry.id, outcome ?? "sent");
          await deleteEntry(core.db, entry.id);
        };

  // If the result were lost with a moment's fault of the database, the message would go out again.
  for (;;) {
    try {
      return await store();
    } catch (error) {
      core.log.warn(`Could not write to the outbox: ${causeOf(error)}`);
      if (!(await sleep(SECOND, true, { signal }).catch(() => false))) {
        return;
      }
    }
  }
}

async function whileClaimed<Outcome>(
  core: Core,
  entry: OutboxEntry,
  send: () => Promise<Outcome>,
): Promise<Outcome> {
  let renewing: Promise<void> | undefined;
  const renewal = setInterval(() => {
    renewing ??= postponeEntry(core.db, entry, core.clock.now() + CLAIM)
      .catch(() => undefined)
      .finally(() => {
        renewing = undefined;
      });
  }, RENEW_EVERY);
  try {
    return await send();
  } finally {
    clearInterval(renewal);
    await renewing;
  }
}

/** Logs the decision, and returns the write that stores it. */
function retryOrAbandon(
  core: Core,
  { noun, giveUpAfter, noteEnding }: Carrier,
  entry: OutboxEntry,
  { verdict, retryAfter = 0, ...failure }: Undelivered,
): () => Promise<void> {
  // The words are a stranger's, and PostgreSQL stores no NUL.
  const cause = failure.cause.slice(0, LONGEST_CAUSE).replace(/\p{Cc}+/gu, " ");
  const now = core.clock.now();
  const age = now - entry.createdAt;
  const unconfirmed = entry.unconfirmed + Number(verdict === "unconfirmed");

  if (verdict === "refused" || age > giveUpAfter || unconfirmed >= MOST_UNCONFIRMED) {
    core.log.error({ [noun]: entry.id }, `Gave up on a ${noun}: ${cause}`);
    return async () => {
      await noteEnding?.(core, core.db, entry.id, verdict === "refused" ? "refused" : "abandoned");
      await abandonEntry(core.db, entry.id, cause);
    };
  }
  core.log.warn({ [noun]: entry.id }, `Could not send a ${noun}, and will try again: ${cause}`);
  const dueAt = now + Math.max(waitAfter(verdict, entry.attempts, age), retryAfter);
  const wasRejected = verdict === "rejected";
  return () => postponeEntry(core.db, entry, dueAt, { cause, wasRejected, unconfirmed });
}

function waitAfter(
  verdict: Exclude<Undelivered["verdict"], "refused">,
  attempts: number,
  age: number,
): number {
  const doubled = Math.min(SECOND * 2 ** attempts, LONGEST_WAIT);
  switch (verdict) {
    case "deferred":
    case "busy":
      return doubled;
    case "unavailable":
      return Math.min(doubled, LONGEST_PAUSE);
    // Someone may be mending the cause right now, or it may never be mended.
    case "rejected":
      return Math.min(doubled, Math.max(LONGEST_PAUSE, Math.round(age / 10)));
    // The one try that is left should not fall into the same bad moment.
    case "unconfirmed":
      return LONGEST_PAUSE;
  }
}
