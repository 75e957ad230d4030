import type { Core } from "../core.ts";
import { refuse, type Success } from "../outcome.ts";
import { authenticate, type TokenRefusal } from "./authenticate.ts";
import { endToken } from "./store.ts";

/** Ends this one token. The account's other devices stay signed in. */
export async function logOut(
  core: Core,
  presented: string | undefined,
): Promise<Success | TokenRefusal> {
  const authenticated = await authenticate(core, presented);
  if (!authenticated.ok) {
    return authenticated;
  }
  const wasLive = await endToken(core.db, authenticated.session.tokenId, core.clock.now());
  return wasLive ? { ok: true } : refuse("token_ended");
}
