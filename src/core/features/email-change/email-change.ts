import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Account, hasUnprovedAddress, unlessBlocked } from "../../model/account.ts";
import type { Caller } from "../../model/actor.ts";
import { type EmailAddress, parseEmailAddress, storedAddress } from "../../model/email-address.ts";
import { mailLanguage } from "../../model/mail.ts";
import { registeredIdOf } from "../../model/own-client.ts";
import { type Forbidden, type NotFound, type Refused, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Session } from "../../model/session.ts";
import { ONE_TIME_LIFETIMES } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import type { DomainRefused } from "../../services/accounts/allowed-domains.ts";
import { checkEmailDomain } from "../../services/accounts/allowed-domains.ts";
import { claimEmail, type EmailTaken, isEmailFree } from "../../services/accounts/availability.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { clientNamed } from "../../services/clients/find-client.ts";
import { countMail } from "../../services/mail/mail-quota.ts";
import {
  checkMailRequest,
  type MailRequest,
  type MailRequested,
  type MailRequestRefusal,
} from "../../services/mail/mail-request.ts";
import { appKnownTo } from "../../services/mail/notify-owner.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import {
  lockForSensitiveChange,
  type SensitiveChangeRefusal,
} from "../../services/permissions/sensitive-change.ts";
import {
  badOneTimeToken,
  createOneTimeToken,
  type OneTimeToken,
  type OneTimeTokenRefusal,
  type ReturnTo,
  spendOneTimeToken,
} from "../../services/tokens/one-time-tokens.ts";
import { endTokens, setTokenExpiry } from "../../services/tokens/store.ts";
import { findChanges, insertChange, markChangeConfirmed } from "./store.ts";

export type ChangeRequestRefusal =
  | MailRequestRefusal
  | EmailTaken
  | DomainRefused
  | Refused<"email_unchanged">
  | SensitiveChangeRefusal;

/** Asks the new address to confirm, and gives the old one a link against it. */
export async function requestEmailChange(
  core: Core,
  session: Session,
  request: MailRequest,
): Promise<MailRequested | ChangeRequestRefusal> {
  const checked = await checkMailRequest(core, "confirmChange", request);
  if (!checked.ok) {
    return checked;
  }
  if (parseEmailAddress(session.account.email ?? "")?.key === checked.email.key) {
    return refuse("email_unchanged");
  }
  const elsewhere = checkEmailDomain(core, checked.email);
  if (elsewhere) {
    return elsewhere;
  }
  if (!(await isEmailFree(core, core.db, checked.email, session.account))) {
    return refuse("email_taken");
  }
  // No change goes ahead without its notice to the old address.
  const oldEmail = session.account.email;
  const limited =
    oldEmail && (await countMail(core, core.db, "undoChange", storedAddress(oldEmail)));
  if (limited) {
    return limited;
  }

  const app = await appKnownTo(core, core.db, session.account, registeredIdOf(session.clientID));
  const client = app ?? (await clientNamed(core, session.clientID));
  return core.db.transaction(async (trx) => {
    const locked = await lockForSensitiveChange(core, trx, session.tokenId);
    if (!locked.ok) {
      return locked;
    }
    await beginChange(core, trx, locked.account, checked.email, { client }, request.meta);
    await recordEvent(
      core,
      trx,
      "email_change_requested",
      { ...session, meta: request.meta },
      { account: locked.account, detail: checked.email.text },
    );
    return checked;
  });
}

async function beginChange(
  core: Core,
  trx: Transaction,
  account: Account,
  { text: newEmail }: EmailAddress,
  returnTo: ReturnTo,
  meta: RequestMeta,
): Promise<void> {
  const now = core.clock.now();
  const common = { language: mailLanguage(account, meta), client: returnTo.client };
  await endTokens(trx, { accountId: account.id, purposes: ["confirm-email"] }, now);

  const confirm = await createOneTimeToken(core, trx, account, "confirm-email", returnTo);
  await queueMail(
    core,
    trx,
    { ...common, kind: "confirmChange", key: confirm.key, to: newEmail },
    account,
  );

  let undoLinkId: string | null = null;
  // An undo would hand the account to an address that was never shown to be its own.
  if (account.email !== null && !hasUnprovedAddress(account)) {
    const { id, key } = await createOneTimeToken(core, trx, account, "undo-email", returnTo);
    await queueMail(core, trx, { ...common, kind: "undoChange", key, newEmail, to: account.email });
    undoLinkId = id;
  }
  await insertChange(trx, account.id, {
    oldEmail: account.email,
    oldProof: account.emailProof,
    oldState: account.state,
    newEmail,
    confirmLinkId: confirm.id,
    undoLinkId,
    requestedAt: now,
  });
}

/** The old address keeps its link, with which its owner can still choose a new password. */
export function cancelEmailChange(
  core: Core,
  caller: Caller,
): Promise<Success | Forbidden | NotFound> {
  const own = { uuid: caller.account.uuid, mayOwner: true };
  return changeAccount(core, caller, own, async (trx, account) => {
    await endTokens(trx, { accountId: account.id, purposes: ["confirm-email"] }, core.clock.now());
    await recordEvent(core, trx, "email_change_cancelled", caller, { account });
    return { ok: true as const };
  });
}

/** The address that a confirmation link would give its account. */
export async function pendingEmail(core: Core, link: OneTimeToken): Promise<string | undefined> {
  const changes = await findChanges(core.db, link.account.id);
  return changes.find(({ confirmLinkId }) => confirmLinkId === link.id)?.newEmail;
}

export function confirmEmailChange(
  core: Core,
  key: string,
  meta: RequestMeta,
): Promise<Success | EmailTaken | OneTimeTokenRefusal> {
  return spendOneTimeToken(core, "confirm-email", key, async (trx, { id, account, client }) => {
    const change = (await findChanges(trx, account.id)).find((one) => one.confirmLinkId === id);
    const email = change && storedAddress(change.newEmail);
    // The allowed domains may have changed since the link was mailed.
    if (!email || change.oldEmail !== account.email || checkEmailDomain(core, email)) {
      return badOneTimeToken("spent");
    }
    if (!(await claimEmail(core, trx, email, account))) {
      return refuse("email_taken");
    }

    const now = core.clock.now();
    const old = { oldProof: account.emailProof, oldState: account.state };
    await markChangeConfirmed(trx, change.id, old, now);
    if (change.undoLinkId) {
      await setTokenExpiry(trx, change.undoLinkId, now + ONE_TIME_LIFETIMES["undo-email"]);
    }
    // These were sent to the old address.
    const purposes = ["verify-email", "reset-password", "reset-token", "disown-sign-in"] as const;
    await endTokens(trx, { accountId: account.id, purposes }, now);
    const state = unlessBlocked(account, "active");
    const changed = await updateAccount(trx, account, { email, emailProof: "mailbox", state }, now);
    await recordEvent(
      core,
      trx,
      "email_changed",
      { meta, client },
      { account: changed, detail: email.text },
    );
    return { ok: true as const };
  });
}
