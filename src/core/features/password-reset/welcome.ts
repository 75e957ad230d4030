import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { ownClient } from "../../model/own-client.ts";
import { WELCOME_LIFETIME } from "../../model/token.ts";
import { queueMail } from "../../services/mail/queue-mail.ts";
import { createOneTimeToken } from "../../services/tokens/one-time-tokens.ts";
import { setTokenExpiry } from "../../services/tokens/store.ts";

/** A link to choose a first password. Using it proves the mailbox. */
export async function mailWelcome(core: Core, trx: Transaction, account: Account): Promise<void> {
  const client = ownClient(core.settings);
  const { id, key } = await createOneTimeToken(core, trx, account, "reset-password", { client });
  // Nobody is waiting for this mail, as they are for a reset.
  await setTokenExpiry(trx, id, core.clock.now() + WELCOME_LIFETIME);
  const { email, language } = account;
  await queueMail(core, trx, { kind: "welcome", key, to: email ?? "", language, client });
}
