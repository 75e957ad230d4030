import type { Transaction } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import { type Refused, refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { FoundToken } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { lockAccount } from "../../services/accounts/store.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { readClient } from "../../services/clients/find-client.ts";
import {
  type Browser,
  endBrowserApp,
  findBrowserApps,
} from "../../services/outbox/app-session-store.ts";
import { findBrowserSession } from "../../services/tokens/browser-sessions.ts";
import { findToken } from "../../services/tokens/find-store.ts";
import { endWaitingSignIns, toSession } from "../../services/tokens/sessions.ts";
import { endToken, endTokens } from "../../services/tokens/store.ts";

/** `logged_out_meanwhile`: another request ended the token after this one found it live. */
export type LogOutRefusal = TokenRefusal | Refused<"logged_out_meanwhile">;

/** Ends this sign-in, and its browser's at Foyer. The account's other devices stay signed in. */
export async function logOut(
  core: Core,
  presented: string | undefined,
  meta: RequestMeta,
): Promise<Success | LogOutRefusal> {
  if (presented === undefined) {
    return refuse("token_missing");
  }
  const token = await findToken(core.db, "access", hashSecret(presented));
  const browser = await findBrowserSession(core, meta);
  // Also for a token that has expired: the next person at this browser must not get in.
  if (browser && browser.account.id === token?.account.id) {
    await core.db.transaction(async (trx) => {
      await lockAccount(trx, browser.account.id);
      await endBrowserSession(core, trx, {
        accountId: browser.account.id,
        sessionId: browser.tokenId,
      });
    });
  }
  const checked = toSession(core, token);
  if (!checked.ok) {
    return checked;
  }
  const caller = { ...checked.session, meta };
  const wasLive =
    token && (await core.db.transaction((trx) => endSignIn(core, trx, caller, token)));
  return wasLive ? { ok: true } : refuse("logged_out_meanwhile");
}

/** Ends an access token, with any that could get a new one. False if it had ended already. */
export async function endSignIn(
  core: Core,
  trx: Transaction,
  actor: Actor,
  token: FoundToken,
): Promise<boolean> {
  const { id, account, family, sessionId } = token;
  const now = core.clock.now();
  // So that no refresh adds to the family meanwhile.
  await lockAccount(trx, account.id);
  const wasLive = await endToken(trx, id, now);
  if (family) {
    await endTokens(trx, { accountId: account.id, familyId: family.id }, now);
  }
  if (sessionId) {
    await endBrowserSession(core, trx, { accountId: account.id, sessionId });
  }
  await endWaitingSignIns(core, trx, account.id);
  if (wasLive) {
    await recordEvent(core, trx, "signed_out", actor, { account });
  }
  return wasLive;
}

/** The browser's other apps stay signed in, except those that have asked to follow its session. */
async function endBrowserSession(core: Core, trx: Transaction, browser: Browser): Promise<void> {
  const now = core.clock.now();
  await endToken(trx, browser.sessionId, now);
  for (const clientID of await findBrowserApps(trx, browser)) {
    if ((await readClient(core, trx, clientID))?.backchannelLogoutURI) {
      await endBrowserApp(trx, browser, clientID, now);
    }
  }
}
