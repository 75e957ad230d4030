import type { Transaction } from "../../../platform/database/database.ts";
import type { Core, SignInStep } from "../../core.ts";
import { type Account, lacksSecondFactor } from "../../model/account.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { Proof } from "../../model/sign-in-attempt.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { checkLockOut, type Guesser, recordFailure } from "../../services/throttle/throttle.ts";
import { openSecrets } from "./app-secrets.ts";
import { spendBackupCode } from "./backup-codes.ts";
import { findTotpSecrets, saveLastStep } from "./store.ts";
import { timeStepOfCode } from "./totp.ts";
import { findTrustId, isInTrustedBrowser, trustBrowser } from "./trusted-browsers.ts";

export type SecondFactorRefusal = Refused<"totp_required" | "wrong_totp" | "locked_out">;

export const mfaStep: SignInStep = {
  name: "mfa",
  async check(core, db, attempt): Promise<Refusal | undefined> {
    const isLacking = lacksSecondFactor(attempt.account, attempt.proof.methods);
    return isLacking && !(await isInTrustedBrowser(core, db, attempt))
      ? refuse("totp_required")
      : undefined;
  },
  waiver: async (core, db, attempt) =>
    lacksSecondFactor(attempt.account, attempt.proof.methods)
      ? findTrustId(core, db, attempt)
      : undefined,
  answer: {
    field: "totpCode",
    factor: "totp",
    async take(core, trx, attempt, code): Promise<Success<{ proof: Proof }> | Refusal> {
      const { account, proof } = attempt;
      const refusal = await checkSecondFactor(core, trx, account, attempt, code);
      // No caller can send this one. The step's page makes it up.
      const trustKey = attempt.answers?.trustKey;
      if (!refusal && trustKey && core.settings.browserTrust > 0) {
        await trustBrowser(core, trx, attempt, trustKey);
      }
      return refusal ?? { ok: true, proof: { ...proof, methods: [...proof.methods, "totp"] } };
    },
  },
};

/**
 * Call with the account locked. Takes a code from the app or a backup code, and uses it up.
 * An account that has no second factor passes.
 */
export async function checkSecondFactor(
  core: Core,
  trx: Transaction,
  account: Account,
  requester: Guesser,
  code: string | undefined,
): Promise<SecondFactorRefusal | undefined> {
  if (account.totpAddedAt === null) {
    return undefined;
  }
  if (!code?.trim()) {
    return refuse("totp_required");
  }
  const lockedOut = await checkLockOut(core, trx, account, requester);
  if (lockedOut) {
    return lockedOut;
  }
  if (await spendBackupCode(core, trx, account, code)) {
    await recordEvent(core, trx, "backup_code_used", requester, { account });
    return undefined;
  }

  const stored = await findTotpSecrets(trx, account.id);
  const timeStep = (await openSecrets(core, stored))
    .map((secret) => timeStepOfCode(secret, code, core.clock.now()))
    .find((step) => step !== undefined);
  if (timeStep === undefined) {
    const lockedUntil = await recordFailure(core, trx, account, requester, "totp");
    return refuse("wrong_totp", { lockedUntil });
  }
  // The phone shows a code for half a minute. Typing it again is no guess.
  if (timeStep <= (stored?.lastStep ?? -1)) {
    return refuse("wrong_totp", { lockedUntil: core.clock.now(), isUsed: true });
  }
  await saveLastStep(trx, account.id, timeStep);
  return undefined;
}
