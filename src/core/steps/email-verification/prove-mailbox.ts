import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import {
  type Account,
  hasUnprovedAddress,
  isVerified,
  unlessBlocked,
} from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import { ONE_TIME_PURPOSES } from "../../model/token.ts";
import { removeAuthenticators } from "../../services/accounts/authenticators.ts";
import { type AccountChanges, updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { endAccess } from "../../services/tokens/sessions.ts";
import { endTokens } from "../../services/tokens/store.ts";

export async function markMailboxProved(
  core: Core,
  trx: Transaction,
  account: Account,
  initiator: Initiator,
  emailProof: "mailbox" | "vouched" = "mailbox",
): Promise<Account> {
  const now = core.clock.now();
  await endTokens(trx, { accountId: account.id, purposes: ["verify-email"] }, now);
  const state = unlessBlocked(account, "active");
  const proved = await updateAccount(trx, account, { emailProof, state }, now);
  if (!isVerified(account)) {
    await recordEvent(core, trx, "email_verified", initiator, { account: proved });
  }
  return proved;
}

/**
 * Whether proving the mailbox frees the address, and does not open the account. Under FOYER_STRICT,
 * no proof of a mailbox takes a second factor away.
 */
export function yieldsOnlyAddress({ settings }: Core, account: Account): boolean {
  const wouldLoseFactor =
    account.state === "inactive" && !isVerified(account) && account.totpAddedAt !== null;
  return hasUnprovedAddress(account) || (settings.isStrict && wouldLoseFactor);
}

/**
 * For someone who has proved the mailbox and nothing else. An unverified account may be a
 * stranger's, made with this address, so it loses every authenticator. Only an inactive one
 * loses its second factor: with verification off, every account's would fall to its mailbox.
 */
export async function transferToMailboxOwner(
  core: Core,
  trx: Transaction,
  account: Account,
  initiator: Initiator,
): Promise<Account> {
  if (yieldsOnlyAddress(core, account)) {
    throw new Error("This account must not be handed over");
  }
  const now = core.clock.now();
  if (!isVerified(account)) {
    await endAccess(trx, { accountId: account.id }, now);
    await removeAuthenticators(core, trx, account, {
      keepsSecondFactor: account.state !== "inactive",
      initiator,
    });
  }
  return markMailboxProved(core, trx, account, initiator);
}

/**
 * Takes an unproved address from an account, for the owner of its mailbox. The account stays signed
 * in, as it may have no other authenticator.
 */
export async function releaseAddress(
  core: Core,
  trx: Transaction,
  account: Account,
  initiator: Initiator,
): Promise<void> {
  const now = core.clock.now();
  await endAccess(trx, { accountId: account.id, purposes: ONE_TIME_PURPOSES }, now);
  const changes: AccountChanges = {
    email: null,
    emailAddedAt: null,
    // A password is of no use without a name to type beside it.
    ...(account.username === null && { passwordHash: null }),
    state: unlessBlocked(account, "active"),
  };
  const updated = await updateAccount(trx, account, changes, now);
  await recordEvent(core, trx, "email_removed", initiator, { account: updated });
}
