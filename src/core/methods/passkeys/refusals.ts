import type { Refused } from "../../model/refusals.ts";
import { defineRefusals, type RefusalOf } from "../../outcome.ts";

export const refusePasskey = defineRefusals({
  invalid: { bad_passkey: "The passkey is unknown, or its signature is wrong" },
  forbidden: { passkey_offered: "Create a passkey, or decline the offer" },
  not_found: {
    sign_up_over:
      "This sign-up has expired, is already finished or belongs to another browser. Start again",
  },
  conflict: {
    too_many_passkeys: "The account has the maximum number of passkeys. Remove one first",
  },
});

export type PasskeyRefusal = RefusalOf<typeof refusePasskey> | Refused<"challenge_expired">;
