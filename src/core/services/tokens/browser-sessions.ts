import { setTimeout as sleep } from "node:timers/promises";
import { MINUTE } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Language } from "../../model/language.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Session } from "../../model/session.ts";
import type { FoundToken } from "../../model/token.ts";
import { findToken } from "./find-store.ts";
import { toSession } from "./sessions.ts";
import { markUsed } from "./store.ts";

// A browser's sign-in to Foyer itself: a token that only ever travels in Foyer's own cookie.

const WAIT_FOR_MARK = 250;

export async function findBrowserSession(
  core: Core,
  meta: Pick<RequestMeta, "sessionKey">,
): Promise<Session | undefined> {
  return useBrowserSession(core, await findSessionToken(core.db, meta));
}

/** Undefined unless it is live. If sessions end when idle, this one's idle time begins anew. */
export async function useBrowserSession(
  core: Core,
  token: FoundToken | undefined,
): Promise<Session | undefined> {
  const checked = toSession(core, token);
  if (!token || !checked.ok) {
    return undefined;
  }
  const { idle } = core.settings.sessions;
  const now = core.clock.now();
  // Not for every request, as a guarded site asks for each of its images.
  if (idle && now - (token.usedAt ?? token.issuedAt) >= Math.min(idle / 10, MINUTE)) {
    const marked = markUsed(core.db, token.id, now).catch((error: unknown) =>
      core.log.warn(`Could not renew a session: ${causeOf(error)}`),
    );
    // The session is live whether or not the database takes a write just now.
    await Promise.race([marked, sleep(WAIT_FOR_MARK, undefined, { ref: false })]);
  }
  return checked.session;
}

/** Undefined unless it is live. It leaves the idle time alone, so it can run inside a transaction. */
export async function readBrowserSession(
  core: Core,
  db: Queries,
  meta: Pick<RequestMeta, "sessionKey">,
): Promise<Session | undefined> {
  const checked = toSession(core, await findSessionToken(db, meta));
  return checked.ok ? checked.session : undefined;
}

/** Even one that has ended. */
export async function findSessionToken(
  db: Queries,
  { sessionKey }: Pick<RequestMeta, "sessionKey">,
): Promise<FoundToken | undefined> {
  return sessionKey ? findToken(db, "session", hashSecret(sessionKey)) : undefined;
}

/** Also just after the session's end, for the page that tells of it. */
export async function findBrowserLanguage(
  core: Core,
  sessionKey: string | undefined,
): Promise<Language | undefined> {
  const token = await findSessionToken(core.db, { sessionKey });
  const isRecent = token && core.clock.now() - (token.endedAt ?? Infinity) < MINUTE;
  return isRecent ? token.account.language : undefined;
}
