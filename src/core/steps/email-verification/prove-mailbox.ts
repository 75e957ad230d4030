import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Account, isVerified, unlessBlocked } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import { removeAuthenticators } from "../../services/accounts/authenticators.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { endAccess } from "../../services/tokens/sessions.ts";
import { endTokens } from "../../services/tokens/store.ts";

export async function markMailboxProved(
  core: Core,
  trx: Transaction,
  account: Account,
  initiator: Initiator,
): Promise<Account> {
  const now = core.clock.now();
  await endTokens(trx, { accountId: account.id, purposes: ["verify-email"] }, now);
  const state = unlessBlocked(account, "active");
  const proved = await updateAccount(trx, account, { emailProof: "mailbox", state }, now);
  if (!isVerified(account)) {
    await recordEvent(core, trx, "email_verified", initiator, { account: proved });
  }
  return proved;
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
  const now = core.clock.now();
  if (!isVerified(account)) {
    await endAccess(trx, { accountId: account.id }, now);
    await removeAuthenticators(core, trx, account, {
      keepsSecondFactor: account.state !== "inactive",
    });
  }
  return markMailboxProved(core, trx, account, initiator);
}
