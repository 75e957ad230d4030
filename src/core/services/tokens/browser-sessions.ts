import { DAY, MINUTE } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { OWN_CLIENT_ID } from "../../model/own-client.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Session } from "../../model/session.ts";
import { hasSecondFactor } from "../../model/sign-in-method.ts";
import type { FoundToken } from "../../model/token.ts";
import { toSession } from "./sessions.ts";
import { findToken } from "./store.ts";

// A browser's sign-in to Foyer itself: a token that only ever travels in Foyer's own cookie.

export const BROWSER_SESSION_LIFETIME: number = 30 * DAY;
const FRESH_FOR = 10 * MINUTE;

export async function findBrowserSession(
  core: Core,
  meta: RequestMeta,
): Promise<Session | undefined> {
  const checked = toSession(core, await findSessionToken(core.db, meta));
  return checked.ok ? checked.session : undefined;
}

/** How much longer a browser's sign-in does for a sensitive change, in milliseconds. */
export function freshFor(core: Core, { provedAt }: Session): number {
  return provedAt + FRESH_FOR - core.clock.now();
}

/** Whether it is too old for that, or from before the account had its second factor. */
export function isStale(core: Core, session: Session): boolean {
  const lacksFactor = session.account.totpAddedAt !== null && !hasSecondFactor(session.methods);
  return session.clientID === OWN_CLIENT_ID && (lacksFactor || freshFor(core, session) < 0);
}

/** Even one that has ended. */
export async function findSessionToken(
  db: Queries,
  { sessionKey }: RequestMeta,
): Promise<FoundToken | undefined> {
  return sessionKey ? findToken(db, "session", hashSecret(sessionKey)) : undefined;
}
