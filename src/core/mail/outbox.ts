import { DAY, MINUTE, SECOND } from "../../platform/clock.ts";
import { causeOf } from "../../platform/operator-error.ts";
import type { Undelivered } from "../../platform/smtp.ts";
import type { Core } from "../core.ts";
import type { Mail } from "./mail.ts";
import {
  abandonEntry,
  claimEntry,
  deleteEntry,
  findDueEntries,
  type OutboxEntry,
  postponeEntry,
} from "./store.ts";

const MAILS_AT_ONCE = 5;
/** For retries, and for what commands and other nodes have queued. */
const LOOK_AGAIN_AFTER = SECOND;
/** How long the mails of a node that died stay claimed. A living one renews its claims. */
const CLAIM = 30 * SECOND;
const LONGEST_WAIT = { unavailable: 30 * SECOND, deferred: 15 * MINUTE };
const GIVE_UP_AFTER = 7 * DAY;

export type Deliver = (mail: Mail, id: string) => Promise<Undelivered | undefined>;

export interface Outbox {
  /** Waits for the mails that are being sent. */
  stop(): Promise<void>;
}

export function startOutbox(core: Core, deliver: Deliver): Outbox {
  let isStopped = false;

  async function run(): Promise<void> {
    while (!isStopped) {
      const mayHaveMore = await sendDueMails(core, deliver).catch((error: unknown) => {
        core.log.warn(`Could not read the outbox: ${causeOf(error)}`);
        return false;
      });
      if (!mayHaveMore) {
        await core.mailQueued.wait(LOOK_AGAIN_AFTER);
      }
    }
  }

  const running = run();
  return {
    stop(): Promise<void> {
      isStopped = true;
      core.mailQueued.call();
      return running;
    },
  };
}

/** False if it is time for a pause: nothing is due, or the server takes no mail. */
async function sendDueMails(core: Core, deliver: Deliver): Promise<boolean> {
  const due = await findDueEntries(core.db, core.clock.now(), MAILS_AT_ONCE);
  const attempts = due.map((entry) => attempt(core, deliver, entry));
  await Promise.allSettled(attempts);
  const failures = await Promise.all(attempts);
  return failures.some((failure) => failure?.verdict !== "unavailable");
}

async function attempt(
  core: Core,
  deliver: Deliver,
  entry: OutboxEntry,
): Promise<Undelivered | undefined> {
  if (!(await claimEntry(core.db, entry, core.clock.now() + CLAIM))) {
    return undefined;
  }
  const failure = await whileClaimed(core, entry, async () => {
    const mail: Mail = JSON.parse(await core.vault.mustOpen("mail", entry.sealedMessage));
    return deliver(mail, entry.id);
  });
  await (failure ? retryOrAbandon(core, entry, failure) : deleteEntry(core.db, entry.id));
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

function retryOrAbandon(core: Core, entry: OutboxEntry, failure: Undelivered): Promise<void> {
  const { verdict, cause } = failure;
  const now = core.clock.now();
  if (verdict === "refused" || now - entry.createdAt > GIVE_UP_AFTER) {
    core.log.error({ mail: entry.id }, `Gave up on a mail: ${cause}`);
    return abandonEntry(core.db, entry.id, cause);
  }
  core.log.warn({ mail: entry.id }, `Could not send a mail, and will try again: ${cause}`);
  const wait = Math.min(SECOND * 2 ** entry.attempts, LONGEST_WAIT[verdict]);
  return postponeEntry(core.db, entry.id, now + wait, cause);
}
