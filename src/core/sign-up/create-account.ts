import type { Transaction } from "../../platform/database/database.ts";
import { holdLock } from "../../platform/database/dialects.ts";
import type { Account } from "../accounts/account.ts";
import { claimEmail, type EmailTaken } from "../accounts/email-available.ts";
import { findAccountByUsername, insertAccount, type NewAccount } from "../accounts/store.ts";
import type { Core } from "../core.ts";
import { mailVerification, stateWithEmail } from "../email-verification/email-verification.ts";
import { markInviteUsed } from "../invites/store.ts";
import type { WayBack } from "../mail-links/mail-links.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import { type AdmissionRefusal, checkAdmission, type Entry } from "./admission.ts";

export type CreationRefusal = AdmissionRefusal | EmailTaken | Refusal<"username_taken">;

export type AccountDetails = Omit<NewAccount, "state" | "permissions">;

/** The one way in which an account is made. A refusal leaves the invite unspent. */
export async function createAccount(
  core: Core,
  trx: Transaction,
  details: AccountDetails,
  entry: Entry & WayBack,
): Promise<Success<{ account: Account }> | CreationRefusal> {
  const admission = await checkAdmission(core, trx, entry);
  if (!admission.ok) {
    return admission;
  }
  const { email, emailProof = "none", username } = details;
  if (username) {
    await holdLock(trx, `username ${username.key}`);
    if (await findAccountByUsername(trx, username)) {
      return refuse("username_taken");
    }
  }
  if (email && !(await claimEmail(core, trx, email))) {
    return refuse("email_taken");
  }

  const now = core.clock.now();
  const state = email ? stateWithEmail(core, emailProof) : "active";
  const { permissions, inviteHash } = admission;
  const account = await insertAccount(trx, { ...details, state, permissions }, now);
  if (inviteHash) {
    await markInviteUsed(trx, inviteHash, account.id, now);
  }
  if (state === "inactive") {
    await mailVerification(core, trx, account, entry);
  }
  return { ok: true, account };
}
