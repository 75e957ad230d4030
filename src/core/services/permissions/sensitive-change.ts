import type { Queries, Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { hasRank } from "../../model/admin-role.ts";
import { type Refused, refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import { hasSecondFactor } from "../../model/sign-in-method.ts";
import type { Success } from "../../outcome.ts";
import { hasAuthenticator } from "../accounts/authenticators.ts";
import { readClient } from "../clients/find-client.ts";
import { lockSession } from "../tokens/sessions.ts";
import { checkFresh } from "./freshness.ts";
import { checkWritable } from "./permissions.ts";

export type SensitiveChangeRefusal =
  | TokenRefusal
  | Refused<"admin_token_needed" | "fresh_sign_in_needed" | "passkey_needed" | "read_only_token">;

/**
 * Locks a token's account, to change how it signs in. For an administrator of any rank this takes a
 * token for an admin client: an ordinary app could otherwise get into one, or lock them out.
 */
export async function lockForSensitiveChange(
  core: Core,
  trx: Transaction,
  tokenId: string,
  { mayBeStale = false } = {},
): Promise<Success<Session> | SensitiveChangeRefusal> {
  const locked = await lockSession(core, trx, tokenId);
  if (!locked.ok) {
    return locked;
  }
  const refusal =
    checkWritable(locked) ?? (mayBeStale ? undefined : await checkFresh(core, trx, locked));
  if (refusal || !hasRank(locked.account)) {
    return refusal ?? locked;
  }
  const client = await readClient(core, trx, locked.clientID);
  if (!client?.admin) {
    return refuse("admin_token_needed");
  }
  return (await checkPasskeyUsed(core, trx, locked)) ?? locked;
}

/** Under FOYER_STRICT. Else a stolen password would add a second factor, and so open the console. */
async function checkPasskeyUsed(
  core: Core,
  db: Queries,
  { account, methods }: Session,
): Promise<Refused<"passkey_needed"> | undefined> {
  const among = core.authenticators.filter(
    ({ multiFactorMethod: method }) => method && method !== methods[0],
  );
  const wasSkipped =
    core.settings.isStrict &&
    !hasSecondFactor(methods) &&
    (await hasAuthenticator(core, db, account, { among }));
  return wasSkipped ? refuse("passkey_needed") : undefined;
}
