import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Client } from "../../model/client.ts";
import { refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import type { Success } from "../../outcome.ts";
import { findToken } from "../../services/tokens/find-store.ts";
import { type SessionFound, toSession } from "../../services/tokens/sessions.ts";
import { authorizeToken } from "./authorize.ts";

/**
 * Looks the token up by the hash of its whole text. No signature is checked and no claim is read:
 * a string that Foyer did not issue, whatever its header says, has no row. The token's clients must
 * still admit the account, and so must the `backend` that asks.
 */
export async function checkAccessToken(
  core: Core,
  presented: string | undefined,
  backend?: Client,
): Promise<SessionFound | TokenRefusal> {
  if (presented === undefined) {
    return refuse("token_missing");
  }
  const token = await findToken(core.db, "access", hashSecret(presented));
  const checked = toSession(core, token);
  const denied = token && checked.ok && (await authorizeToken(core, core.db, token, backend));
  return denied ? refuse("token_invalid") : checked;
}

/** For a request that may come without a token. One that it does come with has to be live. */
export async function checkOptionalToken(
  core: Core,
  presented: string | undefined,
): Promise<Success<{ session?: Session }> | TokenRefusal> {
  return presented === undefined ? { ok: true } : checkAccessToken(core, presented);
}
