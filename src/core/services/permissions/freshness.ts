import { MINUTE } from "../../../platform/clock.ts";
import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Account, lacksSecondFactor } from "../../model/account.ts";
import { type Requester, signInOf } from "../../model/actor.ts";
import { hasRank } from "../../model/admin-role.ts";
import { endsAtFoyer, OWN_CLIENT_ID } from "../../model/own-client.ts";
import {
  type Forbidden,
  type FreshSignInNeeded,
  type Refused,
  refuse,
} from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import type { ProvedAttempt, SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { StoredProof } from "../../model/sign-in-method.ts";
import { hasAuthenticator } from "../accounts/authenticators.ts";
import { findBrowserSession, readBrowserSession } from "../tokens/browser-sessions.ts";
import type { SessionFound } from "../tokens/sessions.ts";
import { checkWritable, requireAdmin } from "./permissions.ts";

const FRESH_FOR = 10 * MINUTE;

/** How much longer a sign-in does for a sensitive change, in milliseconds. */
export function freshFor(core: Core, { provedAt, isSilent }: StoredProof): number {
  return isSilent ? -1 : provedAt + FRESH_FOR - core.clock.now();
}

/** Whether it is too old for that, or from before the account had its second factor. */
export function isStale(core: Core, session: Session): boolean {
  return freshFor(core, session) < 0 || lacksSecondFactor(session.account, session.methods);
}

/** Before a sensitive change. It holds for a browser session, and under FOYER_STRICT for all. */
export async function checkFresh(
  core: Core,
  db: Queries,
  session: Session,
): Promise<FreshSignInNeeded | undefined> {
  const isJudged = core.settings.isStrict || session.clientID === OWN_CLIENT_ID;
  if (!isJudged || !isStale(core, session)) {
    return undefined;
  }
  // A guest has nothing to sign in with but this token.
  const { account, clientID } = session;
  const isGuest = account.email === null && account.username === null;
  const isOnlyWayIn =
    isGuest && clientID !== OWN_CLIENT_ID && !(await hasAuthenticator(core, db, account));
  return isOnlyWayIn ? undefined : refuse("fresh_sign_in_needed");
}

/** For what only FOYER_STRICT counts as sensitive: making an administrator, or ending devices. */
export async function checkFreshIfStrict(
  core: Core,
  db: Queries,
  actor: Requester,
): Promise<FreshSignInNeeded | undefined> {
  // A backend's token is always fresh: it lasts ten minutes from the proof of its secret.
  const session = signInOf(actor);
  return session && core.settings.isStrict ? checkFresh(core, db, session) : undefined;
}

/** Before handing out an invite, an account or a reset token that carries these permissions. */
export async function checkFreshToGrant(
  core: Core,
  db: Queries,
  actor: Requester,
  granted: Pick<Account, "permissions"> & Partial<Pick<Account, "adminRole">>,
): Promise<FreshSignInNeeded | undefined> {
  return hasRank(granted) ? checkFreshIfStrict(core, db, actor) : undefined;
}

/**
 * The session with which an app's token changes its account. If the token is stale, a hosted page
 * takes the browser's own fresh sign-in to the same account instead.
 */
export async function freshSessionIn(
  core: Core,
  { channel, meta }: Pick<SignInAttempt, "channel" | "meta">,
  session: Session,
): Promise<SessionFound | FreshSignInNeeded | Refused<"read_only_token">> {
  const readOnly = checkWritable(session);
  if (readOnly) {
    return readOnly;
  }
  const stale = await checkFresh(core, core.db, session);
  if (!stale) {
    return { ok: true, session };
  }
  const browser = channel === "hosted" ? await findBrowserSession(core, meta) : undefined;
  return browser?.account.id === session.account.id && !isStale(core, browser)
    ? { ok: true, session: { ...browser, clientID: session.clientID } }
    : stale;
}

/**
 * Whether a sign-in at Foyer is asked for only to be fresh: the browser is signed in to that account
 * already, or is on its way to a change or to the console.
 */
export async function isConfirmation(
  core: Core,
  db: Queries,
  { client, state = "/account", meta, account }: ProvedAttempt,
): Promise<boolean> {
  if (!endsAtFoyer(client)) {
    return false;
  }
  const session = await readBrowserSession(core, db, meta);
  return (
    session?.account.id === account.id ||
    (client?.clientID === OWN_CLIENT_ID && /^\/(?:account\/|admin)/.test(state))
  );
}

/** A command or a backend has no sign-in that could be stale. */
export async function requireFreshAdmin(
  core: Core,
  requester: Requester,
): Promise<Forbidden | FreshSignInNeeded | undefined> {
  const session = signInOf(requester);
  return (
    (await requireAdmin(core, requester)) ?? (session && (await checkFresh(core, core.db, session)))
  );
}
