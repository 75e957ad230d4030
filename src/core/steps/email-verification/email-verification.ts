import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import {
  type Account,
  type AccountState,
  type EmailProof,
  isUsable,
  isVerified,
  unlessBlocked,
} from "../../model/account.ts";
import type { EmailAddress } from "../../model/email-address.ts";
import type { Visitor } from "../../model/request-meta.ts";
import { LINK_PURPOSES } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { eraseAccount } from "../../services/accounts/erase-account.ts";
import {
  type AccountChanges,
  lockAccountByEmail,
  updateAccount,
} from "../../services/accounts/store.ts";
import { type Cause, recordEvent } from "../../services/audit/record-event.ts";
import {
  admitMailRequest,
  type MailRequest,
  type MailRequested,
  type MailRequestRefusal,
} from "../../services/mail/mail-request.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import {
  createLink,
  type LinkRefusal,
  spendLink,
  type WayBack,
} from "../../services/tokens/one-time-tokens.ts";
import { endTokens } from "../../services/tokens/store.ts";
import { markMailboxProved } from "./prove-mailbox.ts";

export function stateWithEmail(core: Core, proof: EmailProof): AccountState {
  return proof === "none" && core.settings.emailVerification !== "off" ? "inactive" : "active";
}

export function awaitsVerification(core: Core, account: Account): boolean {
  const isAsked = core.settings.emailVerification !== "off";
  return isAsked && account.email !== null && !isVerified(account) && isUsable(account);
}

/** Gives an account its first address, which the caller has claimed. */
export async function addFirstEmail(
  core: Core,
  trx: Transaction,
  account: Account,
  address: { email: EmailAddress; emailProof: EmailProof },
  request: WayBack & { visitor: Visitor },
): Promise<Account> {
  const now = core.clock.now();
  const state = stateWithEmail(core, address.emailProof);
  const updated = await updateAccount(trx, account, { ...address, state, emailAddedAt: now }, now);
  await recordEvent(core, trx, "email_added", request, { account: updated });
  if (state === "inactive") {
    await mailVerification(core, trx, updated, request);
  }
  return updated;
}

export async function mailVerification(
  core: Core,
  trx: Transaction,
  account: Account,
  wayBack: WayBack,
): Promise<void> {
  const { email: to, language } = account;
  if (to !== null) {
    const { key } = await createLink(core, trx, account, "verify-email", wayBack);
    await queueMail(core, trx, { kind: "verify", key, to, language, client: wayBack.client });
  }
}

/** Answers alike whether or not an account waits for its verification. */
export async function resendVerification(
  core: Core,
  request: MailRequest & WayBack,
): Promise<MailRequested | MailRequestRefusal> {
  const admitted = await admitMailRequest(core, "verify", request);
  if (!admitted.ok) {
    return admitted;
  }
  await core.db.transaction(async (trx) => {
    const account = await lockAccountByEmail(trx, admitted.email);
    if (account && awaitsVerification(core, account)) {
      await mailVerification(core, trx, account, request);
    }
  });
  return admitted;
}

/** Signs nobody in: the link shows that the mailbox is theirs, not that the account is. */
export function verifyEmail(
  core: Core,
  key: string,
  visitor: Visitor,
): Promise<Success | LinkRefusal> {
  return spendLink(core, "verify-email", key, async (trx, { account, client }) => {
    await markMailboxProved(core, trx, account, { visitor, client });
    return { ok: true };
  });
}

/** "This was not me": takes back what was done with the address, and frees it. */
export function denyEmail(
  core: Core,
  key: string,
  visitor: Visitor,
): Promise<Success | LinkRefusal> {
  return spendLink(core, "verify-email", key, async (trx, { account, client }) => {
    await (account.emailAddedAt === null
      ? eraseAccount(core, trx, account, { visitor, client })
      : removeAddedEmail(core, trx, account, { visitor, client }));
    return { ok: true };
  });
}

/** The account is older than the address. It stays signed in, as it may have no other way in. */
async function removeAddedEmail(
  core: Core,
  trx: Transaction,
  account: Account,
  cause: Cause,
): Promise<void> {
  const now = core.clock.now();
  await endTokens(trx, { accountId: account.id, purposes: LINK_PURPOSES }, now);
  const changes: AccountChanges = {
    email: null,
    emailAddedAt: null,
    passwordHash: null,
    state: unlessBlocked(account, "active"),
  };
  const updated = await updateAccount(trx, account, changes, now);
  await recordEvent(core, trx, "email_removed", cause, { account: updated });
}
