import type { Core } from "../../core.ts";
import { allowsStrategy } from "../../model/client.ts";
import { endsAtFoyer } from "../../model/own-client.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { Session } from "../../model/session.ts";
import type { AttemptAtClient, ProvedAttempt, SignInAttempt } from "../../model/sign-in-attempt.ts";
import { proofOf } from "../../model/sign-in-method.ts";
import type { Refusal } from "../../outcome.ts";
import { recordRefusal } from "../../services/audit/record-event.ts";
import { findBrowserSession } from "../../services/tokens/browser-sessions.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { checkFreshForAdmin } from "../../steps/client-access/step.ts";
import { type AccessDenied, authorizeProved, isAccessDenied } from "../authorization/authorize.ts";
import { countIfRefused } from "./count-sign-in.ts";
import { checkSteps, completeSignIn, type SignedIn } from "./sign-in.ts";

// A browser that is signed in to Foyer signs in to further clients without a new proof.

/** A step stands in the way, which only a new sign-in can pass; or the client does not admit them. */
export type SessionRefusal = Refused<"sign_in_needed"> | AccessDenied;

/** The attempt of a browser whose session stands in for a proof. */
export function provedBySession(attempt: SignInAttempt, session: Session): ProvedAttempt {
  const proof = { sessionId: session.tokenId, ...proofOf(session) };
  return { ...attempt, account: session.account, proof };
}

/** The browser's session, if it began in a way that this client allows. */
export async function findSessionFor(
  core: Core,
  { client, meta }: Pick<AttemptAtClient, "client" | "meta">,
): Promise<Session | undefined> {
  const session = await findBrowserSession(core, meta);
  return session && allowsStrategy(client, session.methods[0]) ? session : undefined;
}

/** Whether a session is enough for this client, without a page being shown. Changes nothing. */
export async function checkSessionFor(
  core: Core,
  attempt: AttemptAtClient,
  session: Session | undefined,
): Promise<SessionRefusal | undefined> {
  const proved = session && provedBySession(attempt, session);
  return !proved || (await checkSteps(core, core.db, proved))
    ? refuse("sign_in_needed")
    : authorizeProved(core, core.db, proved);
}

/** The same for a visitor who wants in now, so that it is logged if the client turns them away. */
export async function admitSession(
  core: Core,
  attempt: AttemptAtClient,
  session: Session | undefined,
): Promise<SessionRefusal | undefined> {
  const refusal = await checkSessionFor(core, attempt, session);
  if (!refusal || !isAccessDenied(refusal)) {
    return refusal;
  }
  await recordRefusal(core, core.db, attempt, session?.account, refusal);
  return countIfRefused(core, attempt, "session", refusal);
}

/** Whether "Continue as" is of no use, as this client would ask for a new sign-in. */
export function isTooOldFor(core: Core, attempt: AttemptAtClient, session: Session): boolean {
  return checkFreshForAdmin(core, provedBySession(attempt, session)) !== undefined;
}

/** The account is named, as another tab may have changed it. */
export async function continueAs(
  core: Core,
  attempt: AttemptAtClient,
  accountUuid: string,
): Promise<SignedIn | Refusal> {
  const limited = await core.rateLimits.count("sign-in", attempt.meta);
  if (limited) {
    return countIfRefused(core, attempt, "session", limited);
  }
  const session = await findSessionFor(core, attempt);
  // A flow that ends at Foyer is there to get a new sign-in.
  if (!session || session.account.uuid !== accountUuid || endsAtFoyer(attempt.client)) {
    return refuse("session_changed");
  }
  return core.db.transaction(async (trx) => {
    const locked = await lockSession(core, trx, session.tokenId);
    return locked.ok ? completeSignIn(core, trx, provedBySession(attempt, locked)) : locked;
  });
}
