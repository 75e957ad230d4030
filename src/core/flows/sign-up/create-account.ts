import { toIsoTime } from "../../../platform/clock.ts";
import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import type { ValueChanges } from "../../model/attribute.ts";
import { type EmailAddress, parseEmailAddress } from "../../model/email-address.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { Success } from "../../outcome.ts";
import type { DomainRefused } from "../../services/accounts/allowed-domains.ts";
import { checkEmailDomain, trustedProof } from "../../services/accounts/allowed-domains.ts";
import {
  claimEmail,
  claimUsername,
  type EmailTaken,
} from "../../services/accounts/availability.ts";
import { insertAccount, type NewAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { insertEvent, NO_ADDRESS } from "../../services/audit/store.ts";
import { lockGroupsById } from "../../services/groups/store.ts";
import {
  describeInvite,
  hasSiblings,
  markInviteUsed,
  type StoredInvite,
} from "../../services/invites/store.ts";
import { changeMemberships } from "../../services/permissions/change-memberships.ts";
import type { ReturnTo } from "../../services/tokens/one-time-tokens.ts";
import {
  checkSignUpValues,
  type SignUpValuesRefusal,
  storeSignUpValues,
} from "../../steps/attributes/step.ts";
import {
  mailVerification,
  stateWithEmail,
} from "../../steps/email-verification/email-verification.ts";
import { acceptTermsAtSignUp } from "../../steps/terms/step.ts";
import {
  checkSignUpPolicy,
  type SignUpPermit,
  type SignUpPolicyRefusal,
} from "./sign-up-policy.ts";

export type CreationRefusal =
  | SignUpPolicyRefusal
  | DomainRefused
  | EmailTaken
  | SignUpValuesRefusal
  | Refused<"username_taken">;

export type NewAccountDetails = Omit<NewAccount, "state" | "permissions">;

interface Extras {
  /** Set if the caller mails a link that proves the mailbox, so that no second one is needed. */
  isWelcomed?: boolean;
  /** With `granted`: the values of its attributes, checked already. */
  values?: ValueChanges;
}

/** Every account is made here. A refusal leaves the invite unspent. */
export async function createAccount(
  core: Core,
  trx: Transaction,
  details: NewAccountDetails,
  permit: SignUpPermit & ReturnTo & Extras,
  initiator: Initiator & Pick<SignInAttempt, "answers">,
): Promise<Success<{ account: Account }> | CreationRefusal> {
  const policy = await checkSignUpPolicy(core, trx, permit);
  if (!policy.ok) {
    return policy;
  }
  const { email, username } = details;
  const elsewhere = permit.granted ? undefined : checkEmailDomain(core, email);
  if (elsewhere) {
    return elsewhere;
  }
  const values = permit.granted
    ? { ok: true as const, changes: permit.values ?? new Map() }
    : await checkSignUpValues(core, trx, initiator.answers);
  if (!values.ok) {
    return values;
  }
  const isMailed = email && policy.invite && (await wasMailedTo(trx, policy.invite, email));
  const emailProof = isMailed ? "mailbox" : trustedProof(core, email, details.emailProof ?? "none");
  const taken = username && (await claimUsername(core, trx, username));
  if (taken) {
    return taken;
  }
  if (email && !(await claimEmail(core, trx, email))) {
    return refuse("email_taken");
  }

  const now = core.clock.now();
  const state = email ? stateWithEmail(core, emailProof) : "active";
  const { permissions, invite } = policy;
  const account = await insertAccount(trx, { ...details, emailProof, state, permissions }, now);
  await storeSignUpValues(core, trx, account, values.changes);
  await recordEvent(core, trx, "account_created", initiator, {
    account,
    detail: permissions.join(" ") || undefined,
  });
  if (invite) {
    await spendInvite(trx, invite, account, now);
    await joinGroupsOf(core, trx, invite, account, initiator);
  }
  await acceptTermsAtSignUp(core, trx, account, initiator);
  if (state === "inactive" && !permit.isWelcomed) {
    await mailVerification(core, trx, account, permit);
  }
  return { ok: true, account };
}

/** Then its code proves the mailbox. Several codes in one mail are for handing on, and prove none. */
async function wasMailedTo(
  db: Queries,
  invite: StoredInvite,
  email: EmailAddress,
): Promise<boolean> {
  const isSame = invite.email !== null && parseEmailAddress(invite.email)?.key === email.key;
  return isSame && !(await hasSiblings(db, invite));
}

/** A group that has been deleted since is passed over. */
async function joinGroupsOf(
  core: Core,
  trx: Transaction,
  { groupIds }: StoredInvite,
  account: Account,
  initiator: Initiator,
): Promise<void> {
  if (groupIds.length > 0) {
    const groups = await lockGroupsById(trx, groupIds);
    await changeMemberships(core, trx, initiator, account, () => groups);
  }
}

/** Its event names the invite's maker as the one who acted. */
async function spendInvite(
  trx: Transaction,
  invite: StoredInvite,
  { id: accountId }: Account,
  at: number,
): Promise<void> {
  await markInviteUsed(trx, invite.codeHash, accountId, at);
  await insertEvent(trx, {
    kind: "invite_used",
    at,
    accountId,
    actorId: invite.makerId ?? undefined,
    actorClientID: invite.makerClientID ?? undefined,
    ipAddress: NO_ADDRESS,
    detail: `made on ${toIsoTime(invite.createdAt).slice(0, 10)}${describeInvite(invite)}`,
  });
}
