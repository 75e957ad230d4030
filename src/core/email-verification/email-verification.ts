import type { Transaction } from "../../platform/database/database.ts";
import {
  type Account,
  type AccountState,
  type EmailProof,
  isUsable,
  unlessBlocked,
} from "../accounts/account.ts";
import type { EmailAddress } from "../accounts/email-address.ts";
import { eraseAccount } from "../accounts/erase-account.ts";
import { type AccountChanges, lockAccountByEmail, updateAccount } from "../accounts/store.ts";
import type { Core } from "../core.ts";
import {
  admitMailRequest,
  type MailRequest,
  type MailRequested,
  type MailRequestRefusal,
} from "../mail/mail-request.ts";
import { queueMail } from "../mail/queue-mail.ts";
import { createLink, type LinkRefusal, spendLink, type WayBack } from "../mail-links/mail-links.ts";
import type { Success } from "../outcome.ts";
import { endTokens, LINK_PURPOSES } from "../tokens/store.ts";
import { markMailboxProved } from "./prove-mailbox.ts";

export function stateWithEmail(core: Core, proof: EmailProof): AccountState {
  return proof === "none" && core.settings.emailVerification !== "off" ? "inactive" : "active";
}

/** Gives an account its first address, which the caller has claimed. */
export async function addFirstEmail(
  core: Core,
  trx: Transaction,
  account: Account,
  address: { email: EmailAddress; emailProof: EmailProof },
  wayBack: WayBack,
): Promise<Account> {
  const now = core.clock.now();
  const state = stateWithEmail(core, address.emailProof);
  const updated = await updateAccount(trx, account, { ...address, state, emailAddedAt: now }, now);
  if (state === "inactive") {
    await mailVerification(core, trx, updated, wayBack);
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
    const isWanted = core.settings.emailVerification !== "off" && account?.emailProof === "none";
    if (isWanted && isUsable(account)) {
      await mailVerification(core, trx, account, request);
    }
  });
  return admitted;
}

/** Signs nobody in: the link shows that the mailbox is theirs, not that the account is. */
export function verifyEmail(core: Core, key: string): Promise<Success | LinkRefusal> {
  return spendLink(core, "verify-email", key, async (trx, { account }) => {
    await markMailboxProved(trx, account, core.clock.now());
    return { ok: true };
  });
}

/** "This was not me": takes back what was done with the address, and frees it. */
export function denyEmail(core: Core, key: string): Promise<Success | LinkRefusal> {
  return spendLink(core, "verify-email", key, async (trx, { account }) => {
    const now = core.clock.now();
    await (account.emailAddedAt === null
      ? eraseAccount(trx, account, now)
      : removeAddedEmail(trx, account, now));
    return { ok: true };
  });
}

/** The account is older than the address. It stays signed in, as it may have no other way in. */
async function removeAddedEmail(trx: Transaction, account: Account, now: number): Promise<void> {
  await endTokens(trx, { accountId: account.id, purposes: LINK_PURPOSES }, now);
  const changes: AccountChanges = {
    email: null,
    emailAddedAt: null,
    passwordHash: null,
    state: unlessBlocked(account, "active"),
  };
  await updateAccount(trx, account, changes, now);
}
