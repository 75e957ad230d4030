import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import {
  type Account,
  type EmailProof,
  isUsable,
  isVerified,
  unlessBlocked,
} from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import { type EmailAddress, parseEmailAddress, storedAddress } from "../../model/email-address.ts";
import { ownClient } from "../../model/own-client.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { ONE_TIME_PURPOSES } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { checkEmailDomain } from "../../services/accounts/allowed-domains.ts";
import { hasAuthenticator } from "../../services/accounts/authenticators.ts";
import { claimEmail } from "../../services/accounts/availability.ts";
import { isFormerEmail } from "../../services/accounts/former-email-store.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { appKnownTo, notifyOwner } from "../../services/mail/notify-owner.ts";
import { checkFreshToGrant } from "../../services/permissions/freshness.ts";
import { endAccess } from "../../services/tokens/sessions.ts";
import {
  awaitsVerification,
  mailVerification,
  stateWithEmail,
} from "../../steps/email-verification/email-verification.ts";
import { mailWelcome } from "../password-reset/welcome.ts";
import { findChanges } from "./store.ts";
import { isSupport, vouchFor } from "./vouch-for-email.ts";

// An administrator or a backend replaces an address at once. The old one gets no link against that,
// as it may be a typo, or in the wrong hands.

export interface WantedEmail {
  typed: string;
  /** Whether whoever asks answers for it. */
  isVerified: boolean;
  /** Set if it may be only what the account had when it was read. */
  mayBeStale: boolean;
}

export type Replacement = Success<{ email: EmailAddress; proof: EmailProof }>;

export type ReplacementRefusal = Refused<
  "invalid_email" | "email_taken" | "email_domain_refused" | "proof_needed" | "fresh_sign_in_needed"
>;

/** Call with the account locked, and after all other locks. Undefined if the address is to stay. */
export async function claimReplacement(
  core: Core,
  trx: Transaction,
  actor: Actor,
  account: Account,
  { typed, isVerified, mayBeStale }: WantedEmail,
): Promise<Replacement | ReplacementRefusal | undefined> {
  if (typed.trim() === account.email) {
    return undefined;
  }
  const email = parseEmailAddress(typed);
  if (!email) {
    return refuse("invalid_email");
  }
  if (
    email.text === account.email ||
    (mayBeStale && (await isFormerEmail(trx, account.id, email)))
  ) {
    return undefined;
  }
  // The address is a key to the account, and so to its permissions.
  const stale = await checkFreshToGrant(core, trx, actor, account);
  if (stale || isSameAddress(account.email, email)) {
    return stale ?? { ok: true, email, proof: account.emailProof };
  }
  const vouched =
    (isSupport(actor) ? checkEmailDomain(core, email) : undefined) ??
    (isVerified ? vouchFor(core, actor, email) : ({ ok: true, proof: "none" } as const));
  if (!vouched.ok) {
    return vouched;
  }
  return (await claimEmail(core, trx, email, account))
    ? { ...vouched, email }
    : refuse("email_taken");
}

/** Returns the account as it is afterwards. */
export async function replaceEmail(
  core: Core,
  trx: Transaction,
  actor: Actor,
  before: Account,
  replacement: Replacement,
): Promise<Account> {
  const { email } = replacement;
  // Another spelling reaches the same mailbox, so its proof and its links stay good.
  const account = isSameAddress(before.email, email)
    ? await updateAccount(trx, before, { email }, core.clock.now())
    : await moveToMailbox(core, trx, actor, before, replacement);
  const kind = before.email === null ? "email_added" : "email_changed";
  await recordEvent(core, trx, kind, actor, { account, detail: email.text });
  if (isVerified(account) && !isVerified(before)) {
    await recordEvent(core, trx, "email_verified", actor, { account });
  }
  return account;
}

async function moveToMailbox(
  core: Core,
  trx: Transaction,
  actor: Actor,
  before: Account,
  replacement: Replacement,
): Promise<Account> {
  const now = core.clock.now();
  await endLinks(trx, before, now);
  const isUnclaimed =
    before.email !== null &&
    before.totpAddedAt === null &&
    !(await hasAuthenticator(core, trx, before));
  if (!isUnclaimed && isVerified(before) && !before.emailIsAssumed) {
    await notifyOwner(core, trx, before, actor, {
      kind: "changedByAdmin",
      change: "email_changed",
    });
  }
  const emailProof = replacement.proof;
  const state = unlessBlocked(before, stateWithEmail(core, emailProof));
  // Until it is verified, a stranger who reads the new mailbox can neither reset nor delete an account
  // that has an owner.
  const emailAddedAt = isUnclaimed ? null : now;
  const changes = { email: replacement.email, emailProof, state, emailAddedAt } as const;
  const account = await updateAccount(trx, before, changes, now);

  if (isUnclaimed && isUsable(account)) {
    await mailWelcome(core, trx, account);
  } else if (awaitsVerification(core, account)) {
    const client = (await appKnownTo(core, trx, account, undefined)) ?? ownClient(core.settings);
    await mailVerification(core, trx, account, { client });
  }
  return account;
}

/** An undo link at a still earlier address stays: it is how an owner gets a stolen account back. */
async function endLinks(trx: Transaction, { id, email }: Account, now: number): Promise<void> {
  const except = (await findChanges(trx, id)).flatMap(({ oldEmail, undoLinkId }) =>
    undoLinkId && oldEmail && !isSameAddress(email, storedAddress(oldEmail)) ? [undoLinkId] : [],
  );
  await endAccess(trx, { accountId: id, purposes: ONE_TIME_PURPOSES, except }, now);
}

export function isSameAddress(stored: string | null, { key }: EmailAddress): boolean {
  return stored !== null && storedAddress(stored).key === key;
}
