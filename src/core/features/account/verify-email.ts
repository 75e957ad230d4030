import type { Core } from "../../core.ts";
import { confirmPassword } from "../../methods/password/verify-password.ts";
import { type Account, hasUnprovedAddress } from "../../model/account.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { checkPresent } from "../../model/required-fields.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { findBrowserSession } from "../../services/tokens/browser-sessions.ts";
import { readOneTimeToken, spendOneTimeToken } from "../../services/tokens/one-time-tokens.ts";
import { markMailboxProved } from "../../steps/email-verification/prove-mailbox.ts";

/**
 * Whether the mailbox is not enough to confirm the address. Its owner could otherwise confirm, reset,
 * and so get an account that has had a name and password of its own all along.
 */
export async function needsPasswordToVerify(
  core: Core,
  account: Account,
  meta: RequestMeta,
): Promise<boolean> {
  const hasOwnSignIn = account.username !== null && account.passwordHash !== null;
  return (
    hasUnprovedAddress(account) &&
    hasOwnSignIn &&
    (await findBrowserSession(core, meta))?.account.id !== account.id
  );
}

/** Signs nobody in: the link shows that the mailbox is theirs, not that the account is. */
export async function verifyEmail(
  core: Core,
  { key, password, meta }: { key: string; password?: string | undefined; meta: RequestMeta },
): Promise<Success | Refusal> {
  const read = await readOneTimeToken(core, "verify-email", key);
  if (!read.ok) {
    return read;
  }
  const initiator = { meta, client: read.link.client };
  if (await needsPasswordToVerify(core, read.link.account, meta)) {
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
