import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import { PURPOSES_EXCEPT_UNDO } from "../../model/token.ts";
import { updateAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { endAccess } from "../../services/tokens/sessions.ts";

/** Call with the account locked. Ends every token of the account but the one to keep. */
export async function setPassword(
  core: Core,
  trx: Transaction,
  before: Account,
  passwordHash: string,
  initiator: Initiator,
  keptTokenId?: string,
): Promise<Account> {
  const now = core.clock.now();
  const except = keptTokenId ? [keptTokenId] : [];
  await endAccess(trx, { accountId: before.id, purposes: PURPOSES_EXCEPT_UNDO, except }, now);
  const changes = { passwordHash, passwordSetAt: now, passwordIsGenerated: false };
  const account = await updateAccount(trx, before, changes, now);
  const wording = before.passwordHash === null ? "passwordSet" : undefined;
  await recordEvent(core, trx, "password_changed", initiator, { account, wording });
  return account;
}
