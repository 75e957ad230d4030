import { DAY } from "../../../platform/clock.ts";
import type { SignInStep } from "../../core.ts";
import { storedAddress } from "../../model/email-address.ts";
import { refuse } from "../../model/refusals.ts";
import type { Refusal } from "../../outcome.ts";
import { countMail } from "../../services/mail/mail-quota.ts";
import { hasLiveLink, mailVerification } from "./email-verification.ts";

export const emailVerificationStep: SignInStep = {
  name: "email-verification",
  check({ settings }, _db, { account: { state, email }, protocol }): Refusal | undefined {
    const mode = settings.emailVerification;
    // Auth1's clients count on an unverified account being refused.
    const isRequired = mode === "required" || (mode === "send" && protocol === "auth1");
    return isRequired && state === "inactive" && email !== null
      ? refuse("email_not_verified", { email })
      : undefined;
  },
  /** Whoever is told to open a link has to have one that will last until they do. */
  async prompt(core, trx, attempt): Promise<void> {
    const { account, meta } = attempt;
    const hasLink = await hasLiveLink(trx, account, core.clock.now() + DAY);
    const email = storedAddress(account.email ?? "");
    if (!hasLink && !(await countMail(core, trx, "verify", email))) {
      await mailVerification(core, trx, account, attempt, meta);
    }
  },
};
