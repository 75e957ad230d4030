import type { Merger } from "../../../core.ts";
import { type Account, hasUnprovedAddress, isVerified, labelOf } from "../../../model/account.ts";
import { mergeNote } from "../../../model/merge.ts";
import { hasAuthenticator } from "../../../services/accounts/authenticators.ts";
import { updateAccount } from "../../../services/accounts/store.ts";
import { endTokens, findTokenHolders } from "../../../services/tokens/store.ts";

// A mailbox can take sign-in methods off an account. After a merge, that would strip those that have
// moved, second factors too, and leave the mailbox's reader with the groups and permissions.

/** Whether a reset hands the account to whoever reads its mail, without its other sign-in methods. */
function isClaimable(account: Account): boolean {
  return account.email !== null && !isVerified(account) && !hasUnprovedAddress(account);
}

/** A claim must not reach what had a better owner, so the address counts as added later from now on. */
export const guardAddress: Merger = async (core, db, { from, into }) => {
  const hadBetterOwner = isClaimable(from)
    ? from.totpAddedAt !== null && into.state === "inactive"
    : from.email !== null || from.totpAddedAt !== null || (await hasAuthenticator(core, db, from));
  if (!isClaimable(into) || !hadBetterOwner) {
    return { notes: [] };
  }
  const now = core.clock.now();
  const text = `Until ${labelOf(into)} is verified, no mailed link or code gives access to the account. A reset link instead removes the email address, and also the password unless the account has a username. Verify the address first, or merge the other way round`;
  return {
    notes: [mergeNote("warning", "address-unproved", text)],
    apply: (trx) => updateAccount(trx, into, { emailAddedAt: now }, now),
  };
};

/** The links that undo a change of address or disown a sign-in remove every method that is newer. */
export const endUndoLinks: Merger = async (core, db, { from, into }) => {
  const now = core.clock.now();
  const undoable = await findTokenHolders(db, [from.id, into.id], "undo-email", now);
  const notes = [from, into]
    .filter(({ id }) => undoable.includes(id))
    .map((one) =>
      mergeNote(
        "warning",
        "email-change",
        `${labelOf(one)} has a recent email change, which an attacker could have requested. The merge invalidates the links that confirm or undo that change`,
      ),
    );
  return {
    notes,
    apply: (trx) =>
      endTokens(
        trx,
        { accountId: into.id, purposes: ["confirm-email", "undo-email", "disown-sign-in"] },
        now,
      ),
  };
};
