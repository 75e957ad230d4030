import type { Transaction } from "../../../platform/database/database.ts";
import type { Core, SignInStep } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import { OWN_CLIENT_ID } from "../../model/own-client.ts";
import type { Proof, ProvedAttempt, SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { defineRefusals } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { findAcceptances, insertAcceptances } from "./store.ts";

const refuseTerms = defineRefusals({
  forbidden: { terms_required: "The terms of use have to be accepted first" },
  conflict: {
    terms_changed:
      "The terms of use have changed since they were shown. Accept the current version",
  },
});

/** Only a page can show the terms, so no other sign-in is held up for them. */
export const termsStep: SignInStep = {
  name: "terms",
  async check({ settings }, db, attempt): Promise<Refusal | undefined> {
    const { account } = attempt;
    const version = settings.termsVersion;
    if (!version || !isAsked(attempt, version)) {
      return undefined;
    }
    const accepted = await findAcceptances(db, [account.id]);
    return accepted.some((one) => one.version === version)
      ? undefined
      : refuseTerms("terms_required");
  },
  waiver: async ({ settings }, _db, attempt) =>
    settings.termsVersion && isLeaving(attempt) ? "leaving" : undefined,
  answer: {
    field: "acceptTerms",
    provesNothing: true,
    async take(core, trx, attempt, version): Promise<Success<{ proof: Proof }> | Refusal> {
      if (version !== core.settings.termsVersion) {
        return refuseTerms("terms_changed");
      }
      await recordAcceptance(core, trx, attempt.account, version, attempt);
      return { ok: true, proof: attempt.proof };
    },
  },
};

function isAsked(attempt: ProvedAttempt, version: string): boolean {
  const { channel, answers, proof } = attempt;
  return (
    (channel === "hosted" && !isLeaving(attempt)) ||
    // An app that has shown them itself may have that recorded.
    answers?.acceptTerms === version ||
    // A session that was only for leaving opens no app.
    (proof.sessionId !== undefined && proof.waivers?.terms !== undefined)
  );
}

/** Whoever refuses the terms can still take their data and go. */
function isLeaving({ client, state = "" }: SignInAttempt): boolean {
  return (
    client?.clientID === OWN_CLIENT_ID && /^\/account\/(?:delete|download)(?:\?|$)/.test(state)
  );
}

/** With the account, as its sign-in may stop at an earlier step or never follow. */
export async function acceptTermsAtSignUp(
  core: Core,
  trx: Transaction,
  account: Account,
  initiator: Initiator & Pick<SignInAttempt, "answers">,
): Promise<void> {
  const version = core.settings.termsVersion;
  if (version && initiator.answers?.acceptTerms === version) {
    await recordAcceptance(core, trx, account, version, initiator);
  }
}

async function recordAcceptance(
  core: Core,
  trx: Transaction,
  account: Account,
  version: string,
  initiator: Initiator,
): Promise<void> {
  await insertAcceptances(trx, [{ accountId: account.id, version, acceptedAt: core.clock.now() }]);
  await recordEvent(core, trx, "terms_accepted", initiator, { account, detail: version });
}
