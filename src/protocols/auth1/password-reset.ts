import * as z from "zod";
import { issueResetToken, resetWithToken } from "../../core/features/password-reset/reset-token.ts";
import { bearerToken } from "../../http/authorization.ts";
import { readBodyFields, readOptionalBodyFields, textOrEmpty } from "../../http/input/fields.ts";
import { answer, type Endpoint, endpoint } from "../../http/json-api/endpoint.ts";
import { requestMetaWithBackend } from "../../http/request-meta.ts";
import { type Results, refusing, responsesWith, resultValues } from "./results.ts";
import { expiringToken, identifierFields, identifierIn, toExpiringToken } from "./wire.ts";

const ISSUE: Results = {
  reset_token_exists: "SUCCESS_ALREADY_SENT",
  account_not_found: "ACCOUNT_DOES_NOT_EXIST",
  account_blocked: "ACCOUNT_LOCKED",
  forbidden: 401,
};

const RESET: Results = {
  bad_link: "INVALID_TOKEN",
  password_too_short: "INVALID_PASSWORD",
  password_too_long: "INVALID_PASSWORD",
  password_too_common: "INVALID_PASSWORD",
  password_unchanged: "INVALID_PASSWORD",
};

const reset = z.object({ token: textOrEmpty, newPassword: textOrEmpty });

export const resetEndpoints: Endpoint[] = [
  endpoint({
    method: "POST",
    path: "/getPasswordResetToken",
    summary: "Get a password reset token",
    credentials: ["token", "client"],
    body: identifierFields,
    responses: responsesWith(
      z.object({
        resultType: resultValues(ISSUE, "SUCCESS"),
        token: expiringToken
          .optional()
          .describe("With `SUCCESS`, a reset token that lasts an hour"),
      }),
    ),
    refuse: refusing(ISSUE, "resultType"),

    async run(core, ctx) {
      const input = readOptionalBodyFields(ctx, identifierFields);
      if (!input.ok) {
        return input;
      }
      const outcome = await issueResetToken(core, {
        identifier: identifierIn(input.fields),
        token: bearerToken(ctx),
        meta: await requestMetaWithBackend(core, ctx),
      });
      if (!outcome.ok) {
        return outcome;
      }
      const token = toExpiringToken(outcome.key, outcome.expiresAt);
      return answer(200, { resultType: "SUCCESS", token });
    },
  }),

  endpoint({
    method: "POST",
    path: "/resetPassword",
    summary: "Reset a password",
    // Described here, as `readFields` knows `textOrEmpty` by identity and `describe` copies it.
    body: reset.extend({
      token: textOrEmpty.describe("The `tokenValue` of a reset token"),
      newPassword: textOrEmpty.describe(
        "The new password. Setting it revokes all of the account's tokens",
      ),
    }),
    responses: responsesWith(z.object({ result: resultValues(RESET, "SUCCESS") })),
    refuse: refusing(RESET, "result"),

    async run(core, ctx) {
      const input = readBodyFields(ctx, reset);
      if (!input.ok) {
        return input;
      }
      const { token, newPassword } = input.fields;
      const outcome = await resetWithToken(
        core,
        token,
        newPassword,
        await requestMetaWithBackend(core, ctx),
      );
      return outcome.ok ? answer(200, { result: "SUCCESS" }) : outcome;
    },
  }),
];
