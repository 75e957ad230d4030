import { randomUUID } from "node:crypto";
import { MINUTE, SECOND } from "../../../platform/clock.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import type { Undelivered } from "../../../platform/smtp.ts";
import type { WakeUp } from "../../../platform/wake-up.ts";
import type { Core } from "../../core.ts";
import {
  abandonEntry,
  claimEntry,
  deleteEntry,
  findDueEntries,
  insertOutboxEntry,
  type OutboxEntry,
  postponeEntry,
} from "./store.ts";

const AT_ONCE = 5;
/** For retries, and for what commands and other nodes have queued. */
const LOOK_AGAIN_AFTER = SECOND;
/** How long the messages of a node that died stay claimed. A living one renews its claims. */
const CLAIM = 30 * SECOND;
const LONGEST_WAIT = { unavailable: 30 * SECOND, deferred: 15 * MINUTE };

/** One queue of the outbox, and how its messages leave. */
export interface Queue {
  kind: string;
  /** What the log calls a message. */
  noun: string;
  giveUpAfter: number;
  wakeUp: WakeUp;
  deliver(json: string, id: string): Promise<Undelivered | undefined>;
}

/** The message exists if, and only if, the change that it tells of is committed. */
export async function enqueue(
  core: Core,
  trx: Transaction,
  kind: string,
  message: object,
): Promise<void> {
  await insertOutboxEntry(trx, kind, {
    id: randomUUID(),
    sealedMessage: await core.vault.seal("mail", JSON.stringify(message)),
    attempts: 0,
    createdAt: core.clock.now(),
  });
}

export interface Outbox {
  /** Waits for the messages that are being sent. */
  stop(): Promise<void>;
}

export function startOutbox(core: Core, queue: Queue): Outbox {
  let isStopped = false;

  async function run(): Promise<void> {
    while (!isStopped) {
      const mayHaveMore = await sendDue(core, queue).catch((error: unknown) => {
        core.log.warn(`Could not read the outbox: ${causeOf(error)}`);
        return false;
      });
      if (!mayHaveMore) {
        await queue.wakeUp.wait(LOOK_AGAIN_AFTER);
      }
    }
  }

  const running = run();
  return {
    stop(): Promise<void> {
      isStopped = true;
      queue.wakeUp.call();
      return running;
    },
  };
}

/** False if it is time for a pause: nothing is due, or the receiver takes nothing. */
async function sendDue(core: Core, queue: Queue): Promise<boolean> {
  const due = await findDueEntries(core.db, queue.kind, core.clock.now(), AT_ONCE);
  const attempts = due.map((entry) => attempt(core, queue, entry));
  await Promise.allSettled(attempts);
  const failures = await Promise.all(attempts);
  return failures.some((failure) => failure?.verdict !== "unavailable");
}

async function attempt(
  core: Core,
  queue: Queue,
  entry: OutboxEntry,
): Promise<Undelivered | undefined> {
  if (!(await claimEntry(core.db, entry, core.clock.now() + CLAIM))) {
    return undefined;
  }
  const failure = await whileClaimed(core, entry, async () =>
    queue.deliver(await core.vault.mustOpen("mail", entry.sealedMessage), entry.id),
  );
  await (failure ? retryOrAbandon(core, queue, entry, failure) : deleteEntry(core.db, entry.id));
  return failure;
}

async function whileClaimed(
  core: Core,
  entry: OutboxEntry,
  send: () => Promise<Undelivered | undefined>,
): Promise<Undelivered | undefined> {
  let renewed: Promise<void> | undefined;
  const renewal = setInterval(() => {
    renewed = postponeEntry(core.db, entry.id, core.clock.now() + CLAIM).catch(() => undefined);
  }, CLAIM / 3);
  try {
    return await send();
  } catch (error) {
    return { verdict: "deferred", cause: causeOf(error) };
  } finally {
    clearInterval(renewal);
    await renewed;
  }
}

function retryOrAbandon(
  core: Core,
  { noun, giveUpAfter }: Queue,
  entry: OutboxEntry,
  failure: Undelivered,
): Promise<void> {
  const { verdict, cause } = failure;
  const now = core.clock.now();
  if (verdict === "refused" || now - entry.createdAt > giveUpAfter) {
    core.log.error({ [noun]: entry.id }, `Gave up on a ${noun}: ${cause}`);
    return abandonEntry(core.db, entry.id, cause);
  }
  core.log.warn({ [noun]: entry.id }, `Could not send a ${noun}, and will try again: ${cause}`);
  const wait = Math.min(SECOND * 2 ** entry.attempts, LONGEST_WAIT[verdict]);
  return postponeEntry(core.db, entry.id, now + wait, cause);
}
