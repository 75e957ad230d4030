import { createHash } from "node:crypto";
import { HOUR } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Mail } from "../../model/mail.ts";
import type { Ending } from "../outbox/attempt.ts";
import { hasLocalMailbox } from "./local-mailbox.ts";
import { insertLoggedMail, type MailFate, settleLoggedMail } from "./log-store.ts";

/** Why a mail did not go out, or not by SMTP. The keys are stored. */
export const MAIL_REASONS = {
  quota: "Five mails of this kind had already been sent to this address within 15 minutes",
  blocked: "The account was blocked",
  not_awaited: "The email address did not need verification",
  unproved: "The email address was added to the account later, and was not verified",
  obsolete: "Its link or code was no longer valid by the time it could be sent",
  discarded: "An administrator discarded it",
  local: "No mail server is set up, so it was only shown at /dev/mail",
} as const;

export type MailReason = keyof typeof MAIL_REASONS;

/** For a mail that a rule keeps from being written. Strangers can cause these, so an hour's fold. */
export function noteHeldMail(
  core: Core,
  db: Queries,
  account: Pick<Account, "id">,
  kind: Mail["kind"],
  reason: MailReason,
): Promise<void> {
  const createdAt = core.clock.now();
  const id = createHash("sha256")
    .update(JSON.stringify([Math.floor(createdAt / HOUR), account.id, kind, reason]))
    .digest("hex")
    .replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, "$1-$2-$3-$4-$5");
  const held = { id, accountId: account.id, kind, recipient: null, reason, createdAt };
  return insertLoggedMail(db, { ...held, fate: "held" });
}

const FATES: Record<Ending, MailFate> = {
  sent: "sent",
  refused: "bounced",
  abandoned: "given_up",
  obsolete: "dropped",
  discarded: "dropped",
};

export function noteMailEnding(core: Core, db: Queries, id: string, ending: Ending): Promise<void> {
  const isLocal = ending === "sent" && hasLocalMailbox(core.settings);
  const reason = isLocal ? "local" : FATES[ending] === "dropped" ? ending : null;
  return settleLoggedMail(db, id, { fate: FATES[ending], reason, at: core.clock.now() });
}
