import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { DEFAULT_NAME } from "../../../platform/settings/schema.ts";
import type { Core } from "../../core.ts";
import { type Account, isVerified } from "../../model/account.ts";
import { clientIdOf, type Initiator, ownRequestOf } from "../../model/actor.ts";
import type { Client } from "../../model/client.ts";
import { storedAddress } from "../../model/email-address.ts";
import type { Mail } from "../../model/mail.ts";
import { type AccountNotice, mailLanguage } from "../../model/mail.ts";
import { registeredIdOf } from "../../model/own-client.ts";
import { readClient } from "../clients/find-client.ts";
import { countMail } from "./mail-quota.ts";
import { queueMail } from "./queue-mail.ts";
import { findLatestClientId } from "./store.ts";

export async function notifyOwner(
  core: Core,
  trx: Transaction,
  account: Account,
  initiator: Initiator,
  notice: AccountNotice,
): Promise<void> {
  const { email: to } = account;
  if (to === null || !(await mayNotify(core, trx, account, "changed"))) {
    return;
  }
  const meta = ownRequestOf(initiator, account);
  const client = await appKnownTo(core, trx, account, meta && clientIdOf(initiator));
  await queueMail(
    core,
    trx,
    { ...notice, to, language: mailLanguage(account, meta), client },
    account,
  );
}

/** An unverified address may be a stranger's. A verified one has no quota for a thief to use up. */
export async function mayNotify(
  core: Core,
  trx: Transaction,
  account: Account,
  kind: Mail["kind"],
): Promise<boolean> {
  const { email } = account;
  return (
    email !== null &&
    (isVerified(account) || !(await countMail(core, trx, kind, storedAddress(email))))
  );
}

/**
 * Whose name a mail carries: the app that the change came through, else FOYER_NAME, else the app
 * that the account used last. A warning from a name that its reader never saw looks like phishing.
 */
export async function appKnownTo(
  core: Core,
  db: Queries,
  account: Account,
  through: string | undefined,
): Promise<Client | undefined> {
  const isNamed = core.settings.brand.name !== DEFAULT_NAME;
  const clientID = through ?? (isNamed ? undefined : await findLatestClientId(db, account.id));
  const client = await readClient(core, db, registeredIdOf(clientID));
  return client?.thirdParty ? undefined : client;
}
