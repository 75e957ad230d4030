import { MINUTE } from "../../../platform/clock.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import type { Caller } from "../../model/actor.ts";
import { OWN_CLIENT_ID } from "../../model/own-client.ts";
import { type NotFound, type Refused, refuse } from "../../model/refusals.ts";
import { hasSecondFactor } from "../../model/sign-in-method.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { changeOwnAccount } from "../../services/permissions/change-account.ts";
import {
  lockForSensitiveChange,
  type SensitiveChangeRefusal,
} from "../../services/permissions/sensitive-change.ts";
import { setMethods } from "../../services/tokens/store.ts";
import { newBackupCodes, replaceBackupCodes } from "./backup-codes.ts";
import { checkSecondFactor, type SecondFactorRefusal } from "./step.ts";
import {
  activateTentativeSecret,
  countTentativeMiss,
  deleteTotp,
  findTotpSecrets,
  saveTentativeSecret,
} from "./store.ts";
import { newTotpSecret, timeStepOfCode } from "./totp.ts";

const TENTATIVE_LIFETIME = 10 * MINUTE;
/** Any token of the account may confirm, and whoever guessed a code would gain the factor. */
const MAX_TENTATIVE_MISSES = 10;

export type EnrolmentRefusal =
  | SensitiveChangeRefusal
  | Refused<"enrolment_not_begun" | "enrolment_expired" | "wrong_enrolment_code">;

type BackupCodes = Success<{ backupCodes: string[] }>;

/**
 * Replacing a secret takes a code of the old one, so that a stolen token alone cannot do it. A browser
 * session is fresh here, and so has only just shown its second factor.
 */
export function beginTotpEnrolment(
  core: Core,
  caller: Caller,
  totpCode?: string,
): Promise<
  Success<{ secret: string; expiresAt: number }> | SensitiveChangeRefusal | SecondFactorRefusal
> {
  return changeOwnAccount(core, caller, async (trx, account) => {
    const refusal =
      caller.clientID === OWN_CLIENT_ID
        ? undefined
        : await checkSecondFactor(core, trx, account, caller, totpCode);
    if (refusal) {
      return refusal;
    }
    const secret = newTotpSecret();
    const expiresAt = core.clock.now() + TENTATIVE_LIFETIME;
    await saveTentativeSecret(trx, account.id, await core.vault.seal("totp", secret), expiresAt);
    return { ok: true as const, secret, expiresAt };
  });
}

export async function readTentativeSecret(
  core: Core,
  { account }: Caller,
): Promise<string | undefined> {
  const sealed = (await findTotpSecrets(core.db, account.id))?.sealedTentative;
  return sealed ? core.vault.mustOpen("totp", sealed) : undefined;
}

/** Backup codes are made only for a caller who can show them. */
export async function confirmTotpEnrolment(
  core: Core,
  caller: Caller,
  code: string,
  { withBackupCodes = false } = {},
): Promise<BackupCodes | EnrolmentRefusal> {
  const made = withBackupCodes ? await newBackupCodes(core) : undefined;
  return core.db.transaction(async (trx) => {
    // It was fresh when the enrolment began, and signing in again would mean scanning again.
    const locked = await lockForSensitiveChange(core, trx, caller.tokenId, { mayBeStale: true });
    if (!locked.ok) {
      return locked;
    }
    const { account } = locked;
    const refusal = await activate(core, trx, account, code);
    if (refusal) {
      return refusal;
    }
    if (!hasSecondFactor(caller.methods)) {
      await setMethods(trx, caller.tokenId, [...caller.methods, "totp"]);
    }
    await recordEvent(core, trx, "totp_enabled", caller, { account });
    if (made) {
      await replaceBackupCodes(core, trx, account, made);
    }
    return { ok: true as const, backupCodes: made?.codes ?? [] };
  });
}

export async function renewBackupCodes(
  core: Core,
  caller: Caller,
): Promise<BackupCodes | SensitiveChangeRefusal | NotFound> {
  const made = await newBackupCodes(core);
  return changeOwnAccount(core, caller, async (trx, account) => {
    if (account.totpAddedAt === null) {
      return refuse("not_found");
    }
    await recordEvent(core, trx, "backup_codes_created", caller, { account });
    await replaceBackupCodes(core, trx, account, made);
    return { ok: true as const, backupCodes: made.codes };
  });
}

export function removeOwnTotp(
  core: Core,
  caller: Caller,
): Promise<Success | SensitiveChangeRefusal> {
  return changeOwnAccount(core, caller, async (trx, account) => {
    if (account.totpAddedAt !== null) {
      await deleteTotp(trx, account.id);
      await recordEvent(core, trx, "totp_removed", caller, { account });
    }
    return { ok: true as const };
  });
}

async function activate(
  core: Core,
  trx: Transaction,
  account: Account,
  code: string,
): Promise<EnrolmentRefusal | undefined> {
  const now = core.clock.now();
  const stored = await findTotpSecrets(trx, account.id);
  if (!stored?.sealedTentative) {
    return refuse("enrolment_not_begun");
  }
  if ((stored.tentativeExpiresAt ?? 0) <= now || stored.tentativeMisses >= MAX_TENTATIVE_MISSES) {
    return refuse("enrolment_expired");
  }
  const step = timeStepOfCode(await core.vault.mustOpen("totp", stored.sealedTentative), code, now);
  if (step === undefined) {
    await countTentativeMiss(trx, account.id);
    return refuse("wrong_enrolment_code");
  }
  await activateTentativeSecret(trx, account.id, step, now);
  return undefined;
}
