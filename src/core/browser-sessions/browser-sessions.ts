import { randomUUID } from "node:crypto";
import { DAY, MINUTE } from "../../platform/clock.ts";
import type { Queries } from "../../platform/database/database.ts";
import { hashSecret, randomSecret } from "../../platform/secrets.ts";
import { OWN_CLIENT_ID } from "../clients/own-client.ts";
import type { Core } from "../core.ts";
import { type Session, toSession } from "../tokens/authenticate.ts";
import { type Issue, type IssuedToken, toIssued, toRow } from "../tokens/record-token.ts";
import { endToken, findToken, insertToken, moveToSession } from "../tokens/store.ts";
import type { Visitor } from "../visitors/visitor.ts";

// A browser's sign-in to Foyer itself: a token that only ever travels in Foyer's own cookie.

const LIFETIME = 30 * DAY;
const FRESH_FOR = 10 * MINUTE;

export async function findBrowserSession(
  core: Core,
  { sessionKey }: Pick<Visitor, "sessionKey">,
  db: Queries = core.db,
): Promise<Session | undefined> {
  const token = sessionKey ? await findToken(db, "session", hashSecret(sessionKey)) : undefined;
  const checked = toSession(core, token);
  return checked.ok ? checked.session : undefined;
}

/** Whether a browser's sign-in is too old for a sensitive change. */
export function isStale(core: Core, { clientID, signedInAt }: Session): boolean {
  return clientID === OWN_CLIENT_ID && core.clock.now() - signedInAt > FRESH_FOR;
}

/** Call with the account locked. Takes the place of the session that the browser had. */
export async function startBrowserSession(
  core: Core,
  issue: Issue,
): Promise<IssuedToken & { id: string }> {
  const { trx, account, recipient, now } = issue;
  const minted = { id: randomUUID(), value: randomSecret(), expiresAt: now + LIFETIME };
  const { id } = minted;
  const row = toRow(issue, { ...minted, purpose: "session" });
  await insertToken(trx, { ...row, clientID: OWN_CLIENT_ID, sessionId: id });

  const previous = await findBrowserSession(core, recipient.visitor, trx);
  if (previous) {
    await endToken(trx, previous.tokenId, now);
    await moveToSession(trx, account.id, { from: previous.tokenId, to: id });
  }
  return { ...toIssued(issue, minted), id };
}
