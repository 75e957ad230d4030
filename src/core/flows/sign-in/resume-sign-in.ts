import type { Core } from "../../core.ts";
import { type RateLimited, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import {
  badOneTimeToken,
  type OneTimeTokenRefusal,
  withOneTimeToken,
} from "../../services/tokens/one-time-tokens.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { endToken, setMethods } from "../../services/tokens/store.ts";
import { completeSignIn, type SignedIn, type StepRefusal } from "./sign-in.ts";

/** Ends a sign-in that stopped at the second factor. A wrong code leaves the step open. */
export async function takeSecondStep(
  core: Core,
  { key, totpCode, meta }: { key: string; totpCode?: string | undefined; meta: RequestMeta },
): Promise<SignedIn | StepRefusal | OneTimeTokenRefusal | RateLimited> {
  const limited = await core.rateLimits.count("sign-in", meta);
  if (limited) {
    return limited;
  }
  if (!totpCode) {
    return refuse("totp_required");
  }
  return withOneTimeToken(core, "second-step", key, async (trx, link) => {
    const { account, client, methods, sessionId } = link;
    if (!client || (sessionId && !(await lockSession(core, trx, sessionId)).ok)) {
      return badOneTimeToken("spent");
    }
    // A session that was only continued gains the factor, and becomes no fresher.
    const completion = { client, meta, totpCode, methods, sessionId, isHosted: !sessionId };
    return completeSignIn(core, trx, account, completion, async () => {
      await endToken(trx, link.id, core.clock.now());
      if (sessionId) {
        await setMethods(trx, sessionId, [...methods, "totp"]);
      }
    });
  });
}
