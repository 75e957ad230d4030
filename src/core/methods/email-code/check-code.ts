import { DAY } from "../../../platform/clock.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import { hashSecret, isSameSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { storedAddress } from "../../model/email-address.ts";
import type { SignInAttempt } from "../../model/sign-in-attempt.ts";
import { withPlainDigits } from "../../model/unicode.ts";
import type { Refusal } from "../../outcome.ts";
import { recordRefusal } from "../../services/audit/record-event.ts";
import { findQuota, useQuota } from "../../services/mail/store.ts";
import { checkLockOut, recordFailure } from "../../services/throttle/throttle.ts";
import { saveMisses } from "../../services/tokens/paused-attempt-store.ts";
import { spendPausedAttempt } from "../../services/tokens/paused-attempts.ts";
import type { Challenge } from "./challenge.ts";
import { refuseCode } from "./refusals.ts";

const MAX_MISSES = 5;

/**
 * For one address, over all its challenges and sources. A code is the only secret of this sign-in, so the
 * throttle alone would leave too many guesses. Past this, the link in the mail still works.
 */
const MAX_MISSES_A_DAY = 20;

/** Call with the challenge locked, and its account if it has one. */
export async function checkCode(
  core: Core,
  trx: Transaction,
  attempt: SignInAttempt,
  { key, saved, misses, account }: Challenge & { misses: number; account: Account | undefined },
  typed: string,
): Promise<Refusal | undefined> {
  // People copy it with the spaces around it, and some keyboards type wide digits.
  const code = withPlainDigits(typed).replace(/[\s-]/g, "");
  if (!code) {
    return refuseCode("code_missing");
  }
  const now = core.clock.now();
  const quota = hashSecret(`wrong code ${storedAddress(saved.email).key}`);
  const today = await findQuota(trx, quota, now);
  if (today && today.used >= MAX_MISSES_A_DAY) {
    const locked = refuseCode("codes_locked", { lockedUntil: today.resetsAt });
    return recordRefusal(core, trx, attempt, account, locked);
  }
  const lockedOut = account && (await checkLockOut(core, trx, account, attempt));
  if (lockedOut || isSameSecret(code, saved.code)) {
    return lockedOut;
  }
  await useQuota(trx, quota, now, now + DAY);
  await saveMisses(trx, hashSecret(key), misses + 1);
  const lockedUntil = account ? await recordFailure(core, trx, account, attempt, "code") : now;
  if (misses + 1 < MAX_MISSES) {
    return refuseCode("wrong_code", { lockedUntil });
  }
  await spendPausedAttempt(core, trx, key);
  return refuseCode("code_over");
}
