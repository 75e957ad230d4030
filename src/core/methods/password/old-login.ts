import { SECOND } from "../../../platform/clock.ts";
import type { Core, PasswordVerifier } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { addressAtOldLogin } from "./old-login-mark.ts";
import { askOldLogin } from "./old-login-request.ts";

/** On one node. An old server that hangs must not be sent ever more. */
const MAX_IN_FLIGHT = 100;
const LONGEST_WAIT_FOR_A_TURN = 3 * SECOND;
const RETRY_AFTER = 5 * SECOND;

export type OldLoginUnavailable = Refused<"old_login_unavailable">;

/** For an account that was imported without a hash. The first right password gets one here. */
export const oldLoginVerifier: PasswordVerifier = async (core, account, password) => {
  const email = addressAtOldLogin(account.passwordHash);
  // A directory behind the old server may take an empty password for an anonymous bind.
  if (email === undefined || password === "") {
    return undefined;
  }
  const url = core.settings.oldLoginURL;
  if (url === undefined) {
    return unavailable(core, account, "is unknown, as FOYER_OLD_LOGIN_URL is not set");
  }
  if (core.oldLoginTurns.busyKeys() > MAX_IN_FLIGHT) {
    return unavailable(core, account, `has ${MAX_IN_FLIGHT} requests of this node to answer`);
  }
  const answer = await askOldLogin(url, { email, password });
  if (answer.verdict === "outage") {
    return unavailable(core, account, answer.cause);
  }
  return answer.verdict === "right"
    ? { ok: true, newHash: await core.hasher.hash(password) }
    : undefined;
};

/**
 * One guess at a time for an account, so that each is counted before the next is let through. A burst
 * would otherwise reach the old server whole. `work` gets the verifier to ask.
 */
export function inTurnAtOldLogin<Result>(
  core: Core,
  { id }: Account,
  verifier: PasswordVerifier,
  work: (verifier: PasswordVerifier) => Promise<Result>,
): Promise<Result> {
  const queuedAt = performance.now();
  return core.oldLoginTurns.run(id, () =>
    work(performance.now() - queuedAt > LONGEST_WAIT_FOR_A_TURN ? giveUp : verifier),
  );
}

const giveUp: PasswordVerifier = async (core, account) =>
  unavailable(core, account, "took too long over an earlier attempt at this account");

function unavailable({ log }: Core, { uuid }: Account, cause: string): OldLoginUnavailable {
  log.warn({ accountID: uuid }, `Could not check a password: the old login ${cause}`);
  return refuse("old_login_unavailable", { retryAfterMs: RETRY_AFTER });
}
