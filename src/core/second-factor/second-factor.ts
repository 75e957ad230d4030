import type { Transaction } from "../../platform/database/database.ts";
import type { Account } from "../accounts/account.ts";
import type { Core } from "../core.ts";
import { checkLockOut, guessAt, type LockedOut, recordFailure } from "../guessing/guessing.ts";
import { type Refusal, refuse } from "../outcome.ts";
import type { Visitor } from "../visitors/visitor.ts";
import { findTotpSecrets, saveLastStep } from "./store.ts";
import { stepOfCode } from "./totp.ts";

/** With a key, if the sign-in can go on at the hosted page. */
export type TotpRequired = Refusal<"totp_required", { stepKey?: string }>;

export type SecondFactorRefusal =
  TotpRequired | LockedOut | Refusal<"wrong_totp", { lockedUntil: number }>;

/** Call with the account locked. Passes an account that has no second factor. */
export async function checkSecondFactor(
  core: Core,
  trx: Transaction,
  account: Account,
  { totpCode, visitor }: { totpCode?: string | undefined; visitor: Visitor },
): Promise<SecondFactorRefusal | undefined> {
  if (account.totpAddedAt === null) {
    return undefined;
  }
  if (!totpCode?.trim()) {
    return refuse("totp_required", {});
  }
  const guess = guessAt(account, visitor);
  const lockedOut = await checkLockOut(trx, guess);
  if (lockedOut) {
    return lockedOut;
  }

  const now = core.clock.now();
  const stored = await findTotpSecrets(trx, account.id);
  const secret = await core.vault.mustOpen("totp", stored?.sealedSecret ?? "");
  const step = stepOfCode(secret, totpCode, now);
  if (step === undefined || step <= (stored?.lastStep ?? -1)) {
    return refuse("wrong_totp", { lockedUntil: await recordFailure(trx, guess, now) });
  }
  await saveLastStep(trx, account.id, step);
  return undefined;
}
