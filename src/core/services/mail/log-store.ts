import type { Queries, Reader, Transaction } from "../../../platform/database/database.ts";
import type { Table } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { parseEmailAddress } from "../../model/email-address.ts";
import type { Mail } from "../../model/mail.ts";
import { forgetEntries, KEPT_FOR } from "../outbox/store.ts";
import { olderThan } from "../retention.ts";

/** As they are stored. */
export const MAIL_FATES = ["waiting", "sent", "bounced", "given_up", "dropped", "held"] as const;

export type MailFate = (typeof MAIL_FATES)[number];

/** What became of a mail to an account. Nothing of its text is here, so no link and no code. */
export interface LoggedMail {
  /** That of its entry in the outbox, if it had one. */
  id: string;
  accountId: number;
  kind: Mail["kind"];
  recipient: string | null;
  fate: MailFate;
  reason: string | null;
  createdAt: number;
}

export interface FoundMail extends LoggedMail {
  times: number;
  settledAt: number | null;
  /** These are the outbox's, and null once the mail has left it. */
  attempts: number | null;
  lastError: string | null;
  dueAt: number | null;
}

/** Of the account that has this address. */
export async function findOwnerId(db: Queries, address: string): Promise<number | undefined> {
  const owner = db("accounts").where({ email_key: parseEmailAddress(address)?.key ?? "" });
  return (await owner.first("id"))?.id;
}

/** The same `id` again is only counted. */
export async function insertLoggedMail(db: Queries, mail: LoggedMail): Promise<void> {
  const { accountId, createdAt, ...columns } = mail;
  await db("mail_log")
    .insert({ ...columns, account_id: accountId, created_at: createdAt, times: 1 })
    .onConflict("id")
    .merge({ times: db.raw("mail_log.times + 1"), created_at: createdAt });
}

export async function settleLoggedMail(
  db: Queries,
  id: string,
  { fate, reason, at }: { fate: MailFate; reason: string | null; at: number },
): Promise<void> {
  await db("mail_log").where({ id }).update({ fate, reason, settled_at: at });
}

/** Newest first. */
export function findLoggedMails(
  db: Reader,
  accountId: number,
  limit: number,
): Promise<FoundMail[]> {
  return db("mail_log")
    .leftJoin("outbox", "outbox.id", "mail_log.id")
    .where({ account_id: accountId })
    .orderBy("mail_log.created_at", "desc")
    .orderBy("mail_log.id")
    .limit(limit)
    .select("recipient", "fate", "reason", "times", "attempts")
    .select({
      id: "mail_log.id",
      accountId: "account_id",
      kind: "mail_log.kind",
      createdAt: "mail_log.created_at",
      settledAt: "settled_at",
      lastError: "last_error",
      dueAt: "due_at",
    });
}

/** By the ID of the mail. */
export async function findMailOwners(db: Queries, ids: string[]): Promise<Map<string, string>> {
  const rows: { id: string; uuid: string }[] = await db("mail_log")
    .join("accounts", "accounts.id", "account_id")
    .whereIn("mail_log.id", ids)
    .select("mail_log.id", "uuid");
  return new Map(rows.map(({ id, uuid }) => [id, uuid]));
}

async function eraseMails(trx: Transaction, { id }: Account): Promise<void> {
  const theirs = trx("mail_log").where({ account_id: id });
  await forgetEntries(trx, theirs.clone().select("id"));
  await theirs.delete();
}

export const mailLogTable: Table = {
  name: "mail_log",
  primaryKey: ["id"],
  clone: "empty",
  erase: eraseMails,
  merge: "erase",
  retention: [olderThan("created_at", KEPT_FOR)],
};
