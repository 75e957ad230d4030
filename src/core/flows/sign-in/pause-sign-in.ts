import { MINUTE } from "../../../platform/clock.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import type { Core, SignInStep } from "../../core.ts";
import { usesRedirectFlow } from "../../model/client.ts";
import type { Proof, ProvedAttempt } from "../../model/sign-in-attempt.ts";
import type { Refusal } from "../../outcome.ts";
import { pauseAttempt, type SavedAttempt } from "../../services/tokens/paused-attempts.ts";

const STEP_LIFETIME = 10 * MINUTE;

/** An attempt that waits at a step's page. */
export interface SavedAtStep extends SavedAttempt {
  proof: Proof;
}

/** No refusal to a browser: with the key, its sign-in goes on at the step's page. */
export type Paused = Refusal & { attemptKey: string };

export function isPaused(outcome: { ok: boolean }): outcome is Paused {
  return "attemptKey" in outcome;
}

/** For a step that lacks its answer. Only a browser that has an app to return to can be asked. */
export async function pauseToAsk(
  core: Core,
  trx: Transaction,
  { channel, client, state, account, proof, resumedAt }: ProvedAttempt,
  { name: waitsFor }: SignInStep,
  refusal: Refusal,
): Promise<Paused | undefined> {
  if (channel === "program" || !client || !usesRedirectFlow(client) || resumedAt === waitsFor) {
    return undefined;
  }
  const saved: SavedAtStep = { clientID: client.clientID, state, proof };
  const pause = { waitsFor, accountId: account.id, lifetime: STEP_LIFETIME };
  return { ...refusal, attemptKey: await pauseAttempt(core, trx, saved, pause) };
}
