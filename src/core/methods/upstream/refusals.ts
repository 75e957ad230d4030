import { defineRefusals, type RefusalOf } from "../../outcome.ts";

export const refuseUpstream = defineRefusals({
  invalid: { email_needed: "The provider gave no email address" },
  forbidden: {
    identity_taken: "This identity belongs to another account",
    provider_cancelled: "The visitor cancelled at the provider",
  },
  not_found: { step_lost: "This sign-in is used, expired or another browser's" },
  unavailable: { provider_failed: "The provider failed" },
});

export type UpstreamRefusal = RefusalOf<typeof refuseUpstream>;
