import type { Core } from "../../core.ts";
import { allowsStrategy, type Client } from "../../model/client.ts";
import { endsAtFoyer } from "../../model/own-client.ts";
import { type RateLimited, refuse, type TokenRefusal } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Session } from "../../model/session.ts";
import { findBrowserSession } from "../../services/tokens/browser-sessions.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { completeSignIn, type SignedIn, type StepRefusal } from "./sign-in.ts";

/** The browser's session, if it began in a way that this client allows. */
export async function findSessionFor(
  core: Core,
  client: Client,
  meta: RequestMeta,
): Promise<Session | undefined> {
  const session = await findBrowserSession(core, meta);
  return session && allowsStrategy(client, session.methods[0]) ? session : undefined;
}

/** Signs in to a further client. The account is named, as another tab may have changed it. */
export async function continueAs(
  core: Core,
  request: { accountUuid: unknown; client: Client; state?: string | undefined; meta: RequestMeta },
): Promise<SignedIn | StepRefusal | TokenRefusal | RateLimited> {
  const limited = await core.rateLimits.count("sign-in", request.meta);
  if (limited) {
    return limited;
  }
  const session = await findSessionFor(core, request.client, request.meta);
  // A flow that ends at Foyer is there to get a new sign-in.
  if (!session || session.account.uuid !== request.accountUuid || endsAtFoyer(request.client)) {
    return refuse("token_ended");
  }
  return core.db.transaction(async (trx) => {
    const locked = await lockSession(core, trx, session.tokenId);
    const continued = { methods: session.methods, sessionId: session.tokenId, isBrowser: true };
    return locked.ok
      ? completeSignIn(core, trx, locked.account, { ...request, ...continued })
      : locked;
  });
}
