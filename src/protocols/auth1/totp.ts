import * as z from "zod";
import { beginTotpEnrolment, confirmTotpEnrolment } from "../../core/steps/mfa/enrol-totp.ts";
import { readBodyFields, textOrEmpty } from "../../http/input/fields.ts";
import { totpField } from "../../http/input/sign-in-fields.ts";
import { answer, type Endpoint, endpoint } from "../../http/json-api/endpoint.ts";
import { callerWith } from "../../http/presented-token.ts";
import { toIsoTime } from "../../platform/clock.ts";
import { type Results, refusing, responsesWith, resultValues } from "./results.ts";

const BAD_TOKEN: Results = {
  token_missing: "INVALID_TOKEN",
  token_invalid: "INVALID_TOKEN",
  token_ended: "INVALID_TOKEN",
  fresh_sign_in_needed: "INVALID_TOKEN",
};

const REQUEST: Results = {
  ...BAD_TOKEN,
  totp_required: "TOTP_REQUIRED",
  wrong_totp: "BAD_TOTP",
  locked_out: "TOO_MANY_REQUESTS",
};

const VALIDATION: Results = {
  ...BAD_TOKEN,
  enrolment_not_begun: "TENTATIVE_TOTP_SECRET_NOT_CREATED",
  enrolment_expired: "TENTATIVE_TOTP_SECRET_EXPIRED",
  wrong_enrolment_code: "INVALID_CODE",
};

const request = totpField.extend({ token: textOrEmpty });
const validation = z.object({ token: textOrEmpty, code: textOrEmpty });

export const totpEndpoints: Endpoint[] = [
  endpoint({
    method: "POST",
    path: "/requestTotpSecret",
    summary: "Start setting up an authenticator app",
    // Described here, as `readFields` knows `textOrEmpty` by identity and `describe` copies it.
    body: request.extend({ token: textOrEmpty.describe("The account's access token") }),
    responses: responsesWith(
      z.object({
        type: resultValues(REQUEST, "SUCCESS").describe("The same as `resultType`"),
        resultType: resultValues(REQUEST, "SUCCESS"),
        tentativeTotpSecret: z
          .string()
          .optional()
          .describe("The TOTP secret to enter in the authenticator app"),
        expirationTime: z.iso
          .datetime()
          .optional()
          .describe("When the secret expires unless it is confirmed, ten minutes from now"),
      }),
    ),
    refuse: refusing(REQUEST, "type", "resultType"),

    async run(core, ctx) {
      const input = readBodyFields(ctx, request);
      if (!input.ok) {
        return input;
      }
      const { token, totpCode } = input.fields;
      const signedIn = await callerWith(core, ctx, token);
      const outcome = signedIn.ok
        ? await beginTotpEnrolment(core, signedIn.caller, totpCode)
        : signedIn;
      if (!outcome.ok) {
        return outcome;
      }
      return answer(200, {
        type: "SUCCESS",
        resultType: "SUCCESS",
        tentativeTotpSecret: outcome.secret,
        expirationTime: toIsoTime(outcome.expiresAt),
      });
    },
  }),

  endpoint({
    method: "POST",
    path: "/validateTotpSecret",
    summary: "Finish setting up an authenticator app",
    body: validation.extend({
      token: textOrEmpty.describe("The account's access token"),
      code: textOrEmpty.describe(
        "A code generated from the new secret. A correct one turns the second factor on",
      ),
    }),
    responses: responsesWith(z.object({ resultType: resultValues(VALIDATION, "SUCCESS") })),
    refuse: refusing(VALIDATION, "resultType"),

    async run(core, ctx) {
      const input = readBodyFields(ctx, validation);
      if (!input.ok) {
        return input;
      }
      const { token, code } = input.fields;
      const signedIn = await callerWith(core, ctx, token);
      const outcome = signedIn.ok
        ? await confirmTotpEnrolment(core, signedIn.caller, code)
        : signedIn;
      return outcome.ok ? answer(200, { resultType: "SUCCESS" }) : outcome;
    },
  }),
];
