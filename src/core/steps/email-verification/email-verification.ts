import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import {
  type Account,
  type AccountState,
  type EmailProof,
  hasUnprovedAddress,
  isUsable,
  isVerified,
} from "../../model/account.ts";
import type { EmailAddress } from "../../model/email-address.ts";
import { mailLanguage } from "../../model/mail.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Success } from "../../outcome.ts";
import { eraseAccount } from "../../services/accounts/erase-account.ts";
import { lockAccountByEmail, updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { noteHeldMail } from "../../services/mail/mail-log.ts";
import {
  checkMailRequest,
  type MailRequest,
  type MailRequested,
  type MailRequestRefusal,
} from "../../services/mail/mail-request.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import {
  createOneTimeToken,
  type OneTimeTokenRefusal,
  type ReturnTo,
  spendOneTimeToken,
} from "../../services/tokens/one-time-tokens.ts";
import { findTokenHolders } from "../../services/tokens/store.ts";
import { releaseAddress } from "./prove-mailbox.ts";

export function stateWithEmail(core: Core, proof: EmailProof): AccountState {
  return proof === "none" && core.settings.emailVerification !== "off" ? "inactive" : "active";
}

export function awaitsVerification(core: Core, account: Account): boolean {
  // An address that was added is of no use for a reset until it is verified.
  const isAsked = core.settings.emailVerification !== "off" || hasUnprovedAddress(account);
  return isAsked && account.email !== null && !isVerified(account) && isUsable(account);
}

/** Whether a link to confirm its address has been mailed, and will still work at that time. */
export async function hasLiveLink(db: Queries, account: Account, at: number): Promise<boolean> {
  return (await findTokenHolders(db, [account.id], "verify-email", at)).length > 0;
}

/** Gives an account its first address, which the caller has claimed. */
export async function addFirstEmail(
  core: Core,
  trx: Transaction,
  account: Account,
  address: { email: EmailAddress; emailProof: EmailProof },
  request: ReturnTo & { meta: RequestMeta },
): Promise<Account> {
  const now = core.clock.now();
  const state = stateWithEmail(core, address.emailProof);
  const updated = await updateAccount(trx, account, { ...address, state, emailAddedAt: now }, now);
  await recordEvent(core, trx, "email_added", request, { account: updated });
  if (state === "inactive") {
    await mailVerification(core, trx, updated, request, request.meta);
  }
  return updated;
}

export async function mailVerification(
  core: Core,
  trx: Transaction,
  account: Account,
  returnTo: ReturnTo,
  meta?: RequestMeta,
): Promise<void> {
  const { email: to } = account;
  const language = mailLanguage(account, meta);
  if (to !== null) {
    const { key } = await createOneTimeToken(core, trx, account, "verify-email", returnTo);
    await queueMail(core, trx, { kind: "verify", key, to, language, client: returnTo.client });
  }
}

/** Answers alike whether or not an account waits for its verification. */
export async function resendVerification(
  core: Core,
  request: MailRequest & ReturnTo,
): Promise<MailRequested | MailRequestRefusal> {
  const checked = await checkMailRequest(core, "verify", request);
  if (!checked.ok) {
    return checked;
  }
  await core.db.transaction(async (trx) => {
    const account = await lockAccountByEmail(trx, checked.email);
    if (account && awaitsVerification(core, account)) {
      await mailVerification(core, trx, account, request, request.meta);
    } else if (account) {
      await noteHeldMail(
        core,
        trx,
        account,
        "verify",
        isUsable(account) ? "not_awaited" : "blocked",
      );
    }
  });
  return checked;
}

/** "This was not me": takes back what was done with the address, and frees it. */
export function denyEmail(
  core: Core,
  key: string,
  meta: RequestMeta,
): Promise<Success | OneTimeTokenRefusal> {
  return spendOneTimeToken(core, "verify-email", key, async (trx, { account, client }) => {
    await (account.emailAddedAt === null
      ? eraseAccount(core, trx, account, { meta, client })
      : releaseAddress(core, trx, account, { meta, client }));
    return { ok: true };
  });
}
