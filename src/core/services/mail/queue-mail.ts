import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Mail } from "../../model/mail.ts";
import { enqueue } from "../outbox/outbox.ts";
import { MAIL_QUEUE, PRIORITY, type Priority } from "../outbox/queues.ts";
import { findOwnerId, insertLoggedMail } from "./log-store.ts";

/** A reset and a code have a rank of their own, as a backlog may well consist of verifications. */
const PRIORITIES: Partial<Record<Mail["kind"], Priority>> = {
  reset: PRIORITY.urgent,
  code: PRIORITY.urgent,
  verify: PRIORITY.awaited,
  confirmChange: PRIORITY.awaited,
  undoChange: PRIORITY.awaited,
};

/** It is logged for `account`, by default for the one that has the address. */
export async function queueMail(
  core: Core,
  trx: Transaction,
  mail: Mail,
  account?: Account,
): Promise<void> {
  const { client, kind, to } = mail;
  const shown = client && { clientID: client.clientID, name: client.name, logoURL: client.logoURL };
  const id = await enqueue(core, trx, MAIL_QUEUE, { ...mail, client: shown }, PRIORITIES[kind]);
  const accountId = account?.id ?? (await findOwnerId(trx, to));
  if (accountId !== undefined) {
    const logged = { id, accountId, kind, recipient: to, createdAt: core.clock.now() };
    await insertLoggedMail(trx, { ...logged, fate: "waiting", reason: null });
  }
  trx.executionPromise.then(core.mailQueued.call, () => undefined);
}
