import type { RefusalOf } from "../../outcome.ts";
import { defineRefusals } from "../../outcome.ts";
export const refuseCode = defineRefusals({
  invalid: { code_missing: "Missing: code" },
  unauthenticated: {
    wrong_code: (_: { lockedUntil: number }) =>
      "The code is wrong. Send the code from the newest email",
  },
  forbidden: {
    code_needs_confirmation:
      "An account uses this email address but has never verified it. Open the link that was just sent to it",
  },
  not_found: {
    code_over:
      "The code has expired or was already used, or too many wrong codes were sent. Request a new one",
  },
  throttled: {
    codes_locked: (_: { lockedUntil: number }) =>
      "Too many wrong codes were sent for this email address today. Open the link in the email instead",
  },
});

export type CodeRefusal = RefusalOf<typeof refuseCode>;
