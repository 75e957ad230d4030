import { toIsoTime } from "../../../platform/clock.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import type { Mail } from "../../model/mail.ts";
import type { Forbidden } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { type FoundMail, findLoggedMails, type MailFate } from "../../services/mail/log-store.ts";
import { MAIL_REASONS, type MailReason } from "../../services/mail/mail-log.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";

export { MAIL_FATES } from "../../services/mail/log-store.ts";

export interface AccountMail {
  id: string;
  kind: Mail["kind"];
  /** Null for one that was held back. */
  to: string | null;
  fate: MailFate;
  /** Why it has not arrived, in Foyer's words or the mail server's. */
  cause: string | null;
  /** More than 1 if it was held back again within the hour. */
  times: number;
  createdAt: number;
  settledAt: number | null;
  nextTryAt: number | null;
  /** Whether it has failed and is still in the outbox, from where it can be tried again. */
  isStuck: boolean;
}

/** Newest first, of the last 30 days. */
export async function readAccountMails(
  core: Core,
  actor: Actor,
  account: Pick<Account, "id">,
  limit = 20,
): Promise<Success<{ mails: AccountMail[] }> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  return { ok: true, mails: (await findLoggedMails(core.reader, account.id, limit)).map(toMail) };
}

function toMail(found: FoundMail): AccountMail {
  const { id, kind, recipient, reason, times, createdAt, lastError, dueAt } = found;
  // One that was given up waits again once it is retried.
  const isWaiting = dueAt !== null && found.fate !== "sent";
  const fate = isWaiting ? "waiting" : found.fate;
  const failure = fate === "sent" ? null : lastError;
  return {
    id,
    kind,
    to: recipient,
    fate,
    cause: MAIL_REASONS[reason as MailReason] ?? failure,
    times,
    createdAt,
    settledAt: isWaiting ? null : found.settledAt,
    nextTryAt: isWaiting ? dueAt : null,
    isStuck: failure !== null,
  };
}

/** As plain data, for the API and a command's `--json`. */
export function describeMail(mail: AccountMail): Record<string, unknown> {
  const { id, kind, to, fate, cause, times } = mail;
  return {
    mailID: id,
    kind,
    to,
    fate,
    cause,
    times,
    created: toIsoTime(mail.createdAt),
    settled: toIsoTime(mail.settledAt),
    nextTry: toIsoTime(mail.nextTryAt),
  };
}
