import type { Core } from "../../core.ts";
import type { Client } from "../../model/client.ts";
import { refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { AttemptAtClient } from "../../model/sign-in-attempt.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { isAccessDenied } from "../authorization/authorize.ts";
import { provedBySession, type SessionRefusal } from "./continue-as.ts";
import { completeSignIn, type SignedIn } from "./sign-in.ts";

// A grant is a browser's sign-in at Foyer, passed on to an OpenID client or a guarded site. It is a
// token row, so that whatever ends an account's tokens ends its grants.

/** These protocols lead to the hosted pages by themselves, so no step pauses their attempts. */
export function grantAttempt(
  protocol: "openid" | "proxy",
  client: Client,
  meta: RequestMeta,
): AttemptAtClient {
  return { protocol, channel: "program", client, meta };
}

export function openGrant(
  core: Core,
  attempt: AttemptAtClient,
  sessionId: string,
): Promise<SignedIn | SessionRefusal> {
  return core.db.transaction(async (trx) => {
    const session = await lockSession(core, trx, sessionId);
    const outcome = session.ok
      ? await completeSignIn(core, trx, provedBySession(attempt, session))
      : session;
    return outcome.ok || isAccessDenied(outcome) ? outcome : refuse("sign_in_needed");
  });
}
