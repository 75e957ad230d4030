import { MINUTE } from "../../platform/clock.ts";
import type { Core } from "../core.ts";
import { type Refusals, refuse, type Success } from "../outcome.ts";
import { lockForNewWayIn, type WayInRefusal } from "../permissions/permissions.ts";
import type { Session } from "../tokens/authenticate.ts";
import type { Visitor } from "../visitors/visitor.ts";
import { checkSecondFactor, type SecondFactorRefusal } from "./second-factor.ts";
import { activateTentativeSecret, findTotpSecrets, saveTentativeSecret } from "./store.ts";
import { newTotpSecret, stepOfCode } from "./totp.ts";

const TENTATIVE_LIFETIME = 10 * MINUTE;

export type EnrolmentRefusal =
  WayInRefusal | Refusals<"enrolment_not_begun" | "enrolment_expired" | "wrong_enrolment_code">;

/** Replacing a secret takes a code of the old one, so that a stolen token alone cannot do it. */
export function beginTotpEnrolment(
  core: Core,
  session: Session,
  proof: { totpCode?: string | undefined; visitor: Visitor },
): Promise<Success<{ secret: string; expiresAt: number }> | WayInRefusal | SecondFactorRefusal> {
  return core.db.transaction(async (trx) => {
    const locked = await lockForNewWayIn(core, trx, session.tokenId);
    if (!locked.ok) {
      return locked;
    }
    const refusal = await checkSecondFactor(core, trx, locked.account, proof);
    if (refusal) {
      return refusal;
    }
    const secret = newTotpSecret();
    const expiresAt = core.clock.now() + TENTATIVE_LIFETIME;
    await saveTentativeSecret(
      trx,
      locked.account.id,
      await core.vault.seal("totp", secret),
      expiresAt,
    );
    return { ok: true as const, secret, expiresAt };
  });
}

export function confirmTotpEnrolment(
  core: Core,
  session: Session,
  code: string,
): Promise<Success | EnrolmentRefusal> {
  return core.db.transaction(async (trx) => {
    const locked = await lockForNewWayIn(core, trx, session.tokenId);
    if (!locked.ok) {
      return locked;
    }
    const now = core.clock.now();
    const stored = await findTotpSecrets(trx, locked.account.id);
    if (!stored?.sealedTentative) {
      return refuse("enrolment_not_begun");
    }
    if ((stored.tentativeExpiresAt ?? 0) <= now) {
      return refuse("enrolment_expired");
    }
    const step = stepOfCode(await core.vault.mustOpen("totp", stored.sealedTentative), code, now);
    if (step === undefined) {
      return refuse("wrong_enrolment_code");
    }
    await activateTentativeSecret(trx, locked.account.id, step, now);
    return { ok: true as const };
  });
}
