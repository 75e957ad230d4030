import { defineRefusals, type RefusalOf } from "../../outcome.ts";

export const refuseUpstream = defineRefusals({
  invalid: { email_needed: "The provider gave no email address" },
  forbidden: {
    identity_taken: "This identity is connected to another account. Disconnect it there first",
    provider_cancelled: "The user cancelled the sign-in at the provider",
  },
  not_found: {
    step_lost:
      "This sign-in has expired, is already finished or belongs to another browser. Start again",
  },
  unavailable: { provider_failed: "The sign-in with the provider failed. Try again shortly" },
});

export type UpstreamRefusal = RefusalOf<typeof refuseUpstream>;
