import { hashSecret } from "../../platform/secrets.ts";
import { type Account, isUsable } from "../accounts/account.ts";
import type { Core } from "../core.ts";
import { type Refusals, refuse, type Success } from "../outcome.ts";
import { findToken } from "./store.ts";

/** A live access token and its account. */
export interface Session {
  tokenId: string;
  clientID: string | null;
  account: Account;
}

export type TokenRefusal = Refusals<"token_missing" | "token_invalid" | "token_ended">;

/**
 * Looks the token up by the hash of its whole text. No signature is checked and no claim is read:
 * a string that Foyer did not issue, whatever its header says, has no row.
 */
export async function authenticate(
  core: Core,
  presented: string | undefined,
): Promise<Success<{ session: Session }> | TokenRefusal> {
  if (presented === undefined) {
    return refuse("token_missing");
  }
  const token = await findToken(core.db, "access", hashSecret(presented));
  if (!token || !isUsable(token.account)) {
    return refuse("token_invalid");
  }
  const isExpired = token.expiresAt !== null && token.expiresAt <= core.clock.now();
  if (isExpired || token.endedAt !== null) {
    return refuse("token_ended");
  }
  const session = { tokenId: token.id, clientID: token.clientID, account: token.account };
  return { ok: true, session };
}
