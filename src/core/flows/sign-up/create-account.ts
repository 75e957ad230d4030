import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import {
  claimEmail,
  claimUsername,
  type EmailTaken,
} from "../../services/accounts/availability.ts";
import { insertAccount, type NewAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { markInviteUsed } from "../../services/invites/store.ts";
import type { ReturnTo } from "../../services/tokens/one-time-tokens.ts";
import {
  mailVerification,
  stateWithEmail,
} from "../../steps/email-verification/email-verification.ts";
import {
  checkSignUpPolicy,
  type SignUpPermit,
  type SignUpPolicyRefusal,
} from "./sign-up-policy.ts";

export type CreationRefusal = SignUpPolicyRefusal | EmailTaken | Refused<"username_taken">;

export type NewAccountDetails = Omit<NewAccount, "state" | "permissions">;

/** Every account is made here. A refusal leaves the invite unspent. */
export async function createAccount(
  core: Core,
  trx: Transaction,
  details: NewAccountDetails,
  permit: SignUpPermit & ReturnTo,
  initiator: Initiator,
): Promise<Success<{ account: Account }> | CreationRefusal> {
  const policy = await checkSignUpPolicy(core, trx, permit);
  if (!policy.ok) {
    return policy;
  }
  const { email, emailProof = "none", username } = details;
  const taken = username && (await claimUsername(trx, username));
  if (taken) {
    return taken;
  }
  if (email && !(await claimEmail(core, trx, email))) {
    return refuse("email_taken");
  }

  const now = core.clock.now();
  const state = email ? stateWithEmail(core, emailProof) : "active";
  const { permissions, inviteHash } = policy;
  const account = await insertAccount(trx, { ...details, state, permissions }, now);
  await recordEvent(core, trx, "account_created", initiator, {
    account,
    detail: permissions.join(" ") || undefined,
  });
  if (inviteHash) {
    await markInviteUsed(trx, inviteHash, account.id, now);
  }
  if (state === "inactive") {
    await mailVerification(core, trx, account, permit);
  }
  return { ok: true, account };
}
