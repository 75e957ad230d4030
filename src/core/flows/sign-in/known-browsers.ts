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
import { createOneTimeToken } from "../../services/tokens/one-time-tokens.ts";
import {
  deleteBrowsers,
  findBrowserHashes,
  findBrowserUse,
  saveBrowserUse,
} from "./known-browser-store.ts";

// A browser is known by a cookie, and not by its address or version, which change all the time.

const MAX_KNOWN = 50;

/** Whether `noteBrowser` has anything to write. Most sign-ins are from a browser that it knows. */
export async function hasBrowserToNote(
  core: Core,
  db: Queries,
  attempt: ProvedAttempt,
): Promise<boolean> {
  if (!core.settings.mailsNewBrowser || !isInBrowser(core, attempt)) {
    return false;
  }
  const key = attempt.meta.browser?.key;
  const usedAt = key && (await findBrowserUse(db, attempt.account.id, hashSecret(key)));
  return !usedAt || core.clock.now() - usedAt >= DAY;
}

/**
 * Call with the account locked, for a sign-in that has succeeded. Tells the owner of a browser that is
 * new, unless it is the account's first. Returns the key for its cookie, if that is to be set.
 */
export async function noteBrowser(
  core: Core,
  trx: Transaction,
  attempt: ProvedAttempt,
): Promise<string | undefined> {
  if (!(await hasBrowserToNote(core, trx, attempt))) {
    return undefined;
  }
  const { account, meta } = attempt;
  const key = meta.browser?.key ?? randomSecret();
  const known = await findBrowserHashes(trx, account.id);
  await saveBrowserUse(trx, account.id, hashSecret(key), core.clock.now());
  if (known.length > 0 && !known.includes(hashSecret(key))) {
    await deleteBrowsers(trx, account.id, known.slice(MAX_KNOWN - 1));
    await mailNewBrowser(core, trx, attempt);
  }
  return key;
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
