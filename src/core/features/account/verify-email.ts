import type { Core } from "../../core.ts";
import { readPausedSignIn } from "../../flows/sign-in/resume-sign-in.ts";
import { confirmPassword } from "../../methods/password/verify-password.ts";
import { type Account, hasUnprovedAddress } from "../../model/account.ts";
import { refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { checkPresent } from "../../model/required-fields.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { findBrowserSession } from "../../services/tokens/browser-sessions.ts";
import { readOneTimeToken, spendOneTimeToken } from "../../services/tokens/one-time-tokens.ts";
import { hasLiveLink } from "../../steps/email-verification/email-verification.ts";
import { markMailboxProved } from "../../steps/email-verification/prove-mailbox.ts";

/**
 * What it takes beside the mailbox to confirm an address that was added later. The mailbox's owner
 * could otherwise confirm, reset, and so get the older account. A guest's address is its first name
 * to sign in by, so only FOYER_STRICT asks there.
 */
export async function proofNeededToVerify(
  core: Core,
  account: Account,
  meta: RequestMeta,
  waitingKey: string | undefined,
): Promise<"password" | "session" | undefined> {
  const hasOwnSignIn = account.username !== null && account.passwordHash !== null;
  const isNeeded = hasUnprovedAddress(account) && (hasOwnSignIn || core.settings.isStrict);
  if (!isNeeded || (await findBrowserSession(core, meta))?.account.id === account.id) {
    return undefined;
  }
  const waiting = waitingKey ? await readPausedSignIn(core, waitingKey) : undefined;
  if (waiting?.ok && waiting.signIn.account.id === account.id) {
    return undefined;
  }
  return account.passwordHash === null ? "session" : "password";
}

interface Confirmation {
  key: string;
  password?: string | undefined;
  meta: RequestMeta;
  /** Of the sign-in that waits in this browser, if one does. */
  waitingKey?: string | undefined;
}

/** Signs nobody in by itself: the link shows that the mailbox is theirs, not that the account is. */
export async function verifyEmail(
  core: Core,
  { key, password, meta, waitingKey }: Confirmation,
): Promise<Success | Refusal> {
  const read = await readOneTimeToken(core, "verify-email", key);
  if (!read.ok) {
    return read;
  }
  const initiator = { meta, client: read.link.client };
  const needed = await proofNeededToVerify(core, read.link.account, meta, waitingKey);
  if (needed === "session") {
    return refuse("sign_in_needed");
  }
  if (needed === "password") {
    const confirmed =
      checkPresent({ password }) ??
      (await core.rateLimits.count("sign-in", meta)) ??
      (await confirmPassword(core, read.link.account, initiator, password ?? ""));
    if (!confirmed.ok) {
      return confirmed;
    }
  }
  return spendOneTimeToken(core, "verify-email", key, async (trx, { account }) => {
    await markMailboxProved(core, trx, account, initiator);
    return { ok: true };
  });
}

export function isLinkMailed(core: Core, account: Account): Promise<boolean> {
  return hasLiveLink(core.db, account, core.clock.now());
}
