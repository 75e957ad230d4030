import type { SignInStep } from "../../core.ts";
import { refuse } from "../../model/refusals.ts";
import type { Refusal } from "../../outcome.ts";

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
};
