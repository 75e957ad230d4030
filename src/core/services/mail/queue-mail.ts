import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Mail } from "../../model/mail.ts";
import { enqueue } from "../outbox/outbox.ts";
import { MAIL_QUEUE } from "../outbox/queues.ts";

export async function queueMail(core: Core, trx: Transaction, mail: Mail): Promise<void> {
  const { client } = mail;
  const shown = client && { clientID: client.clientID, name: client.name, logoURL: client.logoURL };
  await enqueue(core, trx, MAIL_QUEUE, { ...mail, client: shown });
  trx.executionPromise.then(core.mailQueued.call, () => undefined);
}
