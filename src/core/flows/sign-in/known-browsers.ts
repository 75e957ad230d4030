import { DAY } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { hashSecret, randomSecret } from "../../../platform/secrets.ts";
import { readKnownAgent } from "../../../platform/user-agent.ts";
import type { Core } from "../../core.ts";
import { hasUnprovedAddress } from "../../model/account.ts";
import type { ProvedAttempt } from "../../model/sign-in-attempt.ts";
import { MAX_USER_AGENT_LENGTH } from "../../model/token.ts";
import { noteHeldMail } from "../../services/mail/mail-log.ts";
import { mayNotify } from "../../services/mail/notify-owner.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import { deleteBrowsers, findBrowsers } from "../../services/tokens/known-browser-store.ts";
import { createOneTimeToken } from "../../services/tokens/one-time-tokens.ts";

// A browser is known by a cookie, and not by its address or version, which change all the time.

const MAX_KNOWN = 50;

/** A browser whose use a sign-in has to write down. */
export interface BrowserToNote {
  /** For its cookie. */
  key: string;
  hash: string;
  /** Set if it is new, and not the account's first: the hashes of the others, the latest first. */
  strangeTo: string[] | undefined;
}

/** Undefined for one that has been noted within a day. */
export async function findBrowserToNote(
  core: Core,
  db: Queries,
  attempt: ProvedAttempt,
): Promise<BrowserToNote | undefined> {
  if (!core.settings.mailsNewBrowser || !isInBrowser(core, attempt)) {
    return undefined;
  }
  const key = attempt.meta.browser?.key ?? randomSecret();
  const hash = hashSecret(key);
  const known = await findBrowsers(db, attempt.account.id);
  const same = known.find((one) => one.hash === hash);
  if (same && core.clock.now() - same.usedAt < DAY) {
    return undefined;
  }
  const isStrange = !same && known.length > 0;
  return { key, hash, strangeTo: isStrange ? known.map((one) => one.hash) : undefined };
}

/** Call with the account locked, for a sign-in that has succeeded. Tells the owner of a strange one. */
export async function meetBrowser(
  core: Core,
  trx: Transaction,
  attempt: ProvedAttempt,
  { strangeTo }: BrowserToNote,
): Promise<void> {
  if (strangeTo) {
    await deleteBrowsers(trx, attempt.account.id, strangeTo.slice(MAX_KNOWN - 1));
    await mailNewBrowser(core, trx, attempt);
  }
}

/** A program keeps no cookie. Nor does an app's own form bring one along without https. */
function isInBrowser({ settings }: Core, { channel, meta, proof }: ProvedAttempt): boolean {
  const isOwnForm = channel === "browser" && !!meta.isNavigation && settings.url.isHttps;
  return (channel === "hosted" || isOwnForm) && proof.sessionId === undefined;
}

async function mailNewBrowser(
  core: Core,
  trx: Transaction,
  { account, client, meta, proof }: ProvedAttempt,
): Promise<void> {
  // The reader of an address that was only added must get no hold on the account.
  if (hasUnprovedAddress(account)) {
    return noteHeldMail(core, trx, account, "newBrowser", "unproved");
  }
  if (!(await mayNotify(core, trx, account, "newBrowser"))) {
    return;
  }
  const about = { client, provedAt: proof.provedAt };
  const { key } = await createOneTimeToken(core, trx, account, "disown-sign-in", about);
  await queueMail(core, trx, {
    kind: "newBrowser",
    key,
    at: core.clock.now(),
    ipAddress: meta.ipAddress,
    ...(await readKnownAgent(meta.userAgent.slice(0, MAX_USER_AGENT_LENGTH))),
    to: account.email ?? "",
    // Not the browser's, with which a thief could make the warning unreadable.
    language: account.language,
    client,
  });
}
