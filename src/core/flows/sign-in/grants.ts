import type { Core } from "../../core.ts";
import type { Client } from "../../model/client.ts";
import { refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { AttemptAtClient } from "../../model/sign-in-attempt.ts";
import { markRegistrationUsed } from "../../services/clients/self-registered-store.ts";
import { findAccessOrSessionToken } from "../../services/tokens/find-store.ts";
import { lockSession, toSession } from "../../services/tokens/sessions.ts";
import { authorizeProved, isAccessDenied } from "../authorization/authorize.ts";
import { checkScopes, type ScopeRefusal } from "../authorization/scopes.ts";
import { completeSignInBatched } from "./batched-sign-in.ts";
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

export async function openGrant(
  core: Core,
  attempt: AttemptAtClient,
  sessionId: string,
): Promise<SignedIn | SessionRefusal | ScopeRefusal> {
  return (await openUnstopped(core, attempt, sessionId)) ?? openLocked(core, attempt, sessionId);
}

/** Undefined if anything stands in the way, or has changed since it was read. */
async function openUnstopped(
  core: Core,
  attempt: AttemptAtClient,
  sessionId: string,
): Promise<SignedIn | undefined> {
  const found = toSession(core, await findAccessOrSessionToken(core.db, sessionId));
  if (!found.ok || attempt.client.selfRegistered) {
    return undefined;
  }
  const proved = provedBySession(attempt, found.session);
  const lacking = await checkScopes(core.db, attempt.client, proved);
  return lacking ? undefined : completeSignInBatched(core, proved);
}

function openLocked(
  core: Core,
  attempt: AttemptAtClient,
  sessionId: string,
): Promise<SignedIn | SessionRefusal | ScopeRefusal> {
  const { client } = attempt;
  return core.db.transaction(async (trx) => {
    const session = await lockSession(core, trx, sessionId);
    if (!session.ok) {
      return refuse("sign_in_needed");
    }
    const proved = provedBySession(attempt, session);
    const lacking = await checkScopes(trx, client, proved);
    // Whoever is not admitted at all is told so, and is not asked for their consent.
    if (lacking && !(await authorizeProved(core, trx, proved))) {
      return lacking;
    }
    const outcome = await completeSignIn(core, trx, proved);
    if (outcome.ok && client.selfRegistered) {
      await markRegistrationUsed(trx, client.clientID, core.clock.now());
    }
    return outcome.ok || isAccessDenied(outcome) ? outcome : refuse("sign_in_needed");
  });
}
