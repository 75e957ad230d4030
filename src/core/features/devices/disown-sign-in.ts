import type { Core } from "../../core.ts";
import { allowsStrategy } from "../../model/client.ts";
import { ownClient } from "../../model/own-client.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Success } from "../../outcome.ts";
import { removeAuthenticators } from "../../services/accounts/authenticators.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { deleteBrowsersSince } from "../../services/tokens/known-browser-store.ts";
import type { OneTimeTokenRefusal } from "../../services/tokens/one-time-tokens.ts";
import { spendOneTimeToken } from "../../services/tokens/one-time-tokens.ts";
import { mailReset } from "../password-reset/password-reset.ts";
import { endPendingChanges } from "./end-devices.ts";
import { endSignInsSince } from "./store.ts";
/**
 * "This was not me", from the mail about a new browser. Whoever had the password may have signed in
 * elsewhere since, or added a passkey, so all from that sign-in on is taken back. A second factor stays,
 * as no mailbox may remove one. The reset comes by a mail of its own, as people forward such warnings.
 */
export function disownSignIn(
  core: Core,
  key: string,
  meta: RequestMeta,
): Promise<Success | OneTimeTokenRefusal> {
  return spendOneTimeToken(core, "disown-sign-in", key, async (trx, link) => {
    const { account, provedAt: since } = link;
    const now = core.clock.now();
    const initiator = { meta, client: link.client };
    await endSignInsSince(trx, account.id, since, now);
    await endPendingChanges(trx, account, now);
    await deleteBrowsersSince(trx, account.id, since);
    await removeAuthenticators(core, trx, account, {
      addedSince: since,
      keepsSecondFactor: true,
      initiator,
    });
    await recordEvent(core, trx, "sign_in_disowned", initiator, { account });
    const takesPassword = link.client && allowsStrategy(link.client, "password");
    const client = takesPassword ? link.client : ownClient(core.settings);
    await mailReset(core, trx, account, { client }, initiator);
    return { ok: true as const };
  });
}
