import { lockAccount } from "../accounts/store.ts";
import type { Core } from "../core.ts";
import { type Refusal, refuse, type Success } from "../outcome.ts";
import { authenticate, type TokenRefusal } from "./authenticate.ts";
import { endToken, endTokens, findAccessToken } from "./store.ts";

/** `logged_out_meanwhile`: another request ended the token after this one found it live. */
export type LogOutRefusal = TokenRefusal | Refusal<"logged_out_meanwhile">;

/** Ends this one sign-in. The account's other devices stay signed in. */
export async function logOut(
  core: Core,
  presented: string | undefined,
): Promise<Success | LogOutRefusal> {
  const authenticated = await authenticate(core, presented);
  if (!authenticated.ok) {
    return authenticated;
  }
  const wasLive = await endSignIn(core, authenticated.session.tokenId);
  return wasLive ? { ok: true } : refuse("logged_out_meanwhile");
}

/** Ends an access token, with any that could renew it. False if it had ended already. */
export async function endSignIn(core: Core, tokenId: string): Promise<boolean> {
  const now = core.clock.now();
  const token = await findAccessToken(core.db, tokenId);
  if (!token?.family) {
    return endToken(core.db, tokenId, now);
  }
  const selection = { accountId: token.account.id, familyId: token.family.id };
  return core.db.transaction(async (trx) => {
    // So that no refresh adds to the family meanwhile.
    await lockAccount(trx, selection.accountId);
    const wasLive = await endToken(trx, tokenId, now);
    await endTokens(trx, selection, now);
    return wasLive;
  });
}
