import * as z from "zod";
import { checkAccessToken } from "../../core/flows/authorization/check-token.ts";
import { signInWithPassword } from "../../core/methods/password/sign-in.ts";
import { register } from "../../core/methods/password/sign-up.ts";
import type { SignUpRules } from "../../core/methods/password/sign-up-checks.ts";
import { refuse } from "../../core/model/refusals.ts";
import { defineRefusals, type RefusalOf } from "../../core/outcome.ts";
import {
  readBodyFields,
  readOptionalBodyFields,
  text,
  textOrEmpty,
} from "../../http/input/fields.ts";
import { answerFields, captchaField, inviteField } from "../../http/input/sign-in-fields.ts";
import { programAttempt } from "../../http/json-api/attempt.ts";
import { answer, type Endpoint, endpoint } from "../../http/json-api/endpoint.ts";
import { noteRefusal } from "../../http/request-log.ts";
import { backendOf, requestMetaWithBackend } from "../../http/request-meta.ts";
import { type Results, refusing, responsesWith, resultValues } from "./results.ts";
import { expiringToken, identifierFields, identifierIn, toExpiringToken } from "./wire.ts";

const RULES: SignUpRules = { identifiers: ["username", "email"] };

const registration = z.object({
  username: text.optional().describe("Up to 64 letters, digits or `. _ + -`"),
  email: text.optional().describe("The email address"),
  password: textOrEmpty.optional().describe("The new account's password"),
  ...inviteField.shape,
  ...captchaField.shape,
});

/** Auth1 tells these two apart from a missing password. */
const refuseMissing = defineRefusals({
  invalid: { username_missing: "Missing: username", email_missing: "Missing: email" },
});

const REGISTRATION: Results<RefusalOf<typeof refuseMissing>["reason"]> = {
  username_taken: "USERNAME_DUPLICATE",
  email_taken: "EMAIL_DUPLICATE",
  username_missing: "USERNAME_REQUIRED",
  invalid_username: "USERNAME_REQUIRED",
  email_missing: "EMAIL_REQUIRED",
  invalid_email: "EMAIL_REQUIRED",
  password_too_short: "PASSWORD_WEAK",
  password_too_long: "PASSWORD_WEAK",
  password_too_common: "PASSWORD_WEAK",
  invalid_invite: 403,
  invite_used: 403,
};

const registerEndpoint = endpoint({
  method: "POST",
  path: "/register",
  summary: "Create an account",
  credentials: ["none", "client"],
  body: registration.required({ username: true, email: true, password: true }),
  responses: responsesWith(
    z.object({ result: resultValues(REGISTRATION, "SUCCESS", "SUCCESS_CONFIRM_EMAIL") }),
  ),
  refuse: refusing(REGISTRATION, "result"),

  async run(core, ctx) {
    const input = readOptionalBodyFields(ctx, registration);
    if (!input.ok) {
      return input;
    }
    const { "g-recaptcha-response": captcha, ...entries } = input.fields;
    const attempt = programAttempt(ctx, "auth1", await requestMetaWithBackend(core, ctx));
    const outcome = await register(core, attempt, RULES, { ...entries, captcha });
    if (outcome.ok) {
      const isVerified = outcome.account.state === "active";
      return answer(200, { result: isVerified ? "SUCCESS" : "SUCCESS_CONFIRM_EMAIL" });
    }
    const [missing] = refuse.is(outcome, "missing_credentials") ? outcome.missing : [];
    if (missing === "username") {
      return refuseMissing("username_missing");
    }
    return missing === "email" ? refuseMissing("email_missing") : outcome;
  },
});

const login = identifierFields.extend({
  password: text.describe("The account's password"),
  ...answerFields.shape,
});

const LOGIN: Results = {
  locked_out: "TOO_MANY_REQUESTS",
  rate_limited: "TOO_MANY_REQUESTS",
  account_not_found: "USER_DOES_NOT_EXIST",
  wrong_password: "BAD_PASSWORD",
  wrong_totp: "BAD_TOTP",
  totp_required: "TOTP_REQUIRED",
  email_not_verified: "NOT_VERIFIED",
  account_blocked: "ACCOUNT_LOCKED",
};

const loginEndpoint = endpoint({
  method: "POST",
  path: "/login",
  summary: "Sign in",
  credentials: ["none", "client"],
  body: login,
  responses: responsesWith(
    z.object({
      resultType: resultValues(LOGIN, "SUCCESS"),
      token: expiringToken.optional().describe("On success, an access token that lasts 23 hours"),
    }),
  ),
  refuse: refusing(LOGIN, "resultType"),

  async run(core, ctx) {
    const input = readBodyFields(ctx, login);
    if (!input.ok) {
      return input;
    }
    const attempt = programAttempt(ctx, "auth1", await requestMetaWithBackend(core, ctx));
    const outcome = await signInWithPassword(core, attempt, {
      identifier: identifierIn(input.fields),
      password: input.fields.password,
    });
    if (!outcome.ok) {
      return outcome;
    }
    const token = toExpiringToken(outcome.token.value, outcome.token.expiresAt);
    return answer(200, { resultType: "SUCCESS", token });
  },
});

const tokenField = z.object({ token: textOrEmpty });

const checkEndpoint = endpoint({
  method: "POST",
  path: "/checkAuthToken",
  summary: "Check a token",
  credentials: ["none", "client"],
  // Described here, as `readFields` knows `textOrEmpty` by identity and `describe` copies it.
  body: tokenField.extend({
    token: textOrEmpty.describe("An access token from any of the five login APIs"),
  }),
  responses: responsesWith(
    z.object({
      valid: z
        .boolean()
        .describe("Whether the token is valid. The other fields are present only if it is"),
      userId: z.int().optional().describe("The account's number"),
      username: z
        .int()
        .optional()
        .describe("The same number as `userId`, not the account's username"),
      accountID: z.guid().optional().describe("The account's UUID, which the rest of Foyer uses"),
    }),
  ),
  refuse: refusing({}),

  async run(core, ctx) {
    const input = readBodyFields(ctx, tokenField);
    if (!input.ok) {
      return input;
    }
    const checked = await checkAccessToken(core, input.fields.token, await backendOf(core, ctx));
    if (!checked.ok) {
      noteRefusal(ctx, checked);
      return answer(200, { valid: false });
    }
    const { id, uuid } = checked.session.account;
    return answer(200, { valid: true, userId: id, username: id, accountID: uuid });
  },
});

export const accountEndpoints: Endpoint[] = [registerEndpoint, loginEndpoint, checkEndpoint];
