import { randomUUID } from "node:crypto";
import { DAY, MINUTE } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { hashSecret, randomSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { type Issue, toIssued, toRow } from "../../flows/authorization/token-rows.ts";
import { OWN_CLIENT_ID } from "../../model/own-client.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Session } from "../../model/session.ts";
import { hasSecondFactor } from "../../model/sign-in-method.ts";
import type { FoundToken, IssuedToken } from "../../model/token.ts";
import { toSession } from "./sessions.ts";
import { endToken, findToken, insertToken, moveToSession } from "./store.ts";

// A browser's sign-in to Foyer itself: a token that only ever travels in Foyer's own cookie.

const LIFETIME = 30 * DAY;
const FRESH_FOR = 10 * MINUTE;

export async function findBrowserSession(
  core: Core,
  meta: RequestMeta,
): Promise<Session | undefined> {
  const checked = toSession(core, await findRow(core.db, meta));
  return checked.ok ? checked.session : undefined;
}

/** How much longer a browser's sign-in does for a sensitive change, in milliseconds. */
export function freshFor(core: Core, { signedInAt }: Session): number {
  return signedInAt + FRESH_FOR - core.clock.now();
}

/** Whether it is too old for that, or from before the account had its second factor. */
export function isStale(core: Core, session: Session): boolean {
  const lacksFactor = session.account.totpAddedAt !== null && !hasSecondFactor(session.methods);
  return session.clientID === OWN_CLIENT_ID && (lacksFactor || freshFor(core, session) < 0);
}

/** Call with the account locked. Takes the place of the session that the browser had. */
export async function startBrowserSession(issue: Issue): Promise<IssuedToken & { id: string }> {
  const { trx, account, recipient, now } = issue;
  const minted = { id: randomUUID(), value: randomSecret(), expiresAt: now + LIFETIME };
  const { id } = minted;
  const row = toRow(issue, { ...minted, purpose: "session" });
  await insertToken(trx, { ...row, clientID: OWN_CLIENT_ID, sessionId: id });

  // Even one that has ended, as its apps may still be signed in.
  const previous = await findRow(trx, recipient.meta);
  if (previous) {
    await endToken(trx, previous.id, now);
    await moveToSession(trx, account.id, { from: previous.id, to: id });
  }
  return { ...toIssued(issue, minted), id };
}

async function findRow(db: Queries, { sessionKey }: RequestMeta): Promise<FoundToken | undefined> {
  return sessionKey ? findToken(db, "session", hashSecret(sessionKey)) : undefined;
}
