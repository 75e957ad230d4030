import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { usesRedirectFlow } from "../../model/client.ts";
import {
  HOSTED,
  hasNewProof,
  type Proof,
  type SignInAttempt,
} from "../../model/sign-in-attempt.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { findAccountsById } from "../../services/accounts/list-store.ts";
import { lockAccount } from "../../services/accounts/store.ts";
import { readClient } from "../../services/clients/find-client.ts";
import {
  badOneTimeToken,
  type OneTimeTokenRefusal,
  type ReturnTo,
} from "../../services/tokens/one-time-tokens.ts";
import { findPausedAttempt, spendPausedAttempt } from "../../services/tokens/paused-attempts.ts";
import { lockSession } from "../../services/tokens/sessions.ts";
import { setMethods } from "../../services/tokens/store.ts";
import { isPaused, type SavedAtStep } from "./pause-sign-in.ts";
import { completeSignIn, provedBy, type SignedIn } from "./sign-in.ts";

/** A sign-in that waits at a step's page. */
export interface PausedSignIn extends ReturnTo {
  /** The name of the step. */
  step: string;
  account: Account;
  proof: Proof;
}

type Read = Promise<Success<{ signIn: PausedSignIn }> | OneTimeTokenRefusal>;

/** Changes nothing. */
export function readPausedSignIn(core: Core, key: string): Read {
  return readPaused(core, core.db, key);
}

/** Goes on with the answers from the step's page. A wrong one leaves the attempt waiting there. */
export async function resumeSignIn(
  core: Core,
  key: string,
  { meta, answers }: Pick<SignInAttempt, "meta" | "answers">,
): Promise<SignedIn | Refusal> {
  const found =
    (await core.rateLimits.count("sign-in", meta)) ?? (await readPausedSignIn(core, key));
  if (!found.ok) {
    return found;
  }
  return core.db.transaction(async (trx) => {
    await lockAccount(trx, found.signIn.account.id);
    const read = await readPaused(core, trx, key);
    if (!read.ok) {
      return read;
    }
    const { step: resumedAt, account, client, state, proof } = read.signIn;
    const { methods, sessionId } = proof;
    const hasNoWayBack = !client || !usesRedirectFlow(client);
    if (hasNoWayBack || (sessionId && !(await lockSession(core, trx, sessionId)).ok)) {
      return badOneTimeToken("spent");
    }

    const attempt = { ...HOSTED, client, state, meta, answers, resumedAt };
    // A session that was only continued gains the factor, and becomes no fresher.
    const outcome = sessionId
      ? await completeSignIn(core, trx, { ...attempt, account, proof }, (accepted) =>
          setMethods(trx, sessionId, accepted.proof.methods),
        )
      : await completeSignIn(
          core,
          trx,
          hasNewProof(proof)
            ? provedBy(core, attempt, account, methods)
            : { ...attempt, account, proof },
        );
    if (outcome.ok || isPaused(outcome)) {
      await spendPausedAttempt(core, trx, key);
    }
    return outcome;
  });
}

async function readPaused(core: Core, db: Queries, key: string): Read {
  const paused = await findPausedAttempt<SavedAtStep>(core, db, key);
  const isAtStep = paused?.accountId && core.steps.some(({ name }) => name === paused.waitsFor);
  const [account] = isAtStep ? await findAccountsById(db, [paused.accountId ?? 0]) : [];
  if (!paused || !account) {
    return badOneTimeToken("unknown");
  }
  if (paused.fault) {
    return badOneTimeToken(paused.fault === "expired" ? "expired" : "spent");
  }
  const { clientID, state, proof } = paused.saved;
  const client = await readClient(core, db, clientID);
  return { ok: true, signIn: { step: paused.waitsFor, account, client, state, proof } };
}
