import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Initiator } from "../../model/actor.ts";
import { type LockedOut, type Refused, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { checkLockOut, recordFailure, tryAt } from "../../services/throttle/throttle.ts";
import { spendBackupCode } from "./backup-codes.ts";
import { findTotpSecrets, saveLastStep } from "./store.ts";
import { stepOfCode } from "./totp.ts";

/** With a key, if the sign-in can go on at the hosted page. */
export type TotpRequired = Refused<"totp_required"> & { stepKey?: string };

export type SecondFactorRefusal = TotpRequired | LockedOut | Refused<"wrong_totp">;

/** Call with the account locked. Passes an account that has no second factor. */
export async function checkSecondFactor(
  core: Core,
  trx: Transaction,
  account: Account,
  proof: Initiator & { totpCode?: string | undefined; meta: RequestMeta },
): Promise<SecondFactorRefusal | undefined> {
  const { totpCode, meta } = proof;
  if (account.totpAddedAt === null) {
    return undefined;
  }
  if (!totpCode?.trim()) {
    return refuse("totp_required");
  }
  const lockedOut = await checkLockOut(trx, tryAt(account, meta));
  if (lockedOut) {
    return lockedOut;
  }

  if (await spendBackupCode(core, trx, account, totpCode)) {
    await recordEvent(core, trx, "backup_code_used", proof, { account });
    return undefined;
  }

  const now = core.clock.now();
  const stored = await findTotpSecrets(trx, account.id);
  const secret = await core.vault.mustOpen("totp", stored?.sealedSecret ?? "");
  const step = stepOfCode(secret, totpCode, now);
  if (step === undefined || step <= (stored?.lastStep ?? -1)) {
    const lockedUntil = await recordFailure(core, trx, account, proof, "totp");
    return refuse("wrong_totp", { lockedUntil });
  }
  await saveLastStep(trx, account.id, step);
  return undefined;
}
