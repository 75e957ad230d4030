import { randomUUID } from "node:crypto";
import type { Transaction } from "../../platform/database/database.ts";
import type { Core } from "../core.ts";
import type { Mail } from "./mail.ts";
import { insertOutboxEntry } from "./store.ts";

/** The mail exists if, and only if, the change that it tells of is committed. */
export async function queueMail(core: Core, trx: Transaction, mail: Mail): Promise<void> {
  const { client } = mail;
  const shown = client && { clientID: client.clientID, name: client.name, logoURL: client.logoURL };
  await insertOutboxEntry(trx, {
    id: randomUUID(),
    sealedMessage: await core.vault.seal("mail", JSON.stringify({ ...mail, client: shown })),
    attempts: 0,
    createdAt: core.clock.now(),
  });
  trx.executionPromise.then(core.mailQueued.call, () => undefined);
}
