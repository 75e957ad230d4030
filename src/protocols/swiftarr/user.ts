import * as z from "zod";
import { registerRecoverable } from "../../core/features/recovery/recovery.ts";
import { checkAccessToken } from "../../core/flows/authorization/check-token.ts";
import { changePassword } from "../../core/methods/password/change-password.ts";
import type { SignUpRules } from "../../core/methods/password/sign-up-checks.ts";
import { bearerToken } from "../../http/authorization.ts";
import { readBodyFields, text } from "../../http/input/fields.ts";
import { captchaField, inviteField } from "../../http/input/sign-in-fields.ts";
import { programAttempt } from "../../http/json-api/attempt.ts";
import { answer, type Endpoint, endpoint } from "../../http/json-api/endpoint.ts";
import { callerWith } from "../../http/presented-token.ts";
import { requestMetaWithBackend } from "../../http/request-meta.ts";
import { errorResponses, toError } from "./refusals.ts";
import { accessLevel, accessLevelOf } from "./wire.ts";

const RULES: SignUpRules = { identifiers: ["username"] };

const creation = z.object({
  username: text.describe("Up to 64 letters, digits or `. _ + -`"),
  password: text.describe("The new account's password"),
  verification: text
    .optional()
    .describe("The registration code, which is an invite code. Optional while sign-up is open"),
  ...inviteField.shape,
  ...captchaField.shape,
});

const passwordChange = z.object({
  currentPassword: text.describe("The current password"),
  newPassword: text.describe("The password to set"),
});

const user = z.object({ userID: z.guid(), username: z.string() });

export const userEndpoints: Endpoint[] = [
  endpoint({
    method: "POST",
    path: "/api/v3/user/create",
    summary: "Create an account",
    credentials: ["none", "client"],
    body: creation,
    responses: {
      201: {
        description: "The new account, with its recovery key",
        schema: user.extend({ recoveryKey: z.string() }),
      },
      ...errorResponses,
    },
    refuse: toError,

    async run(core, ctx) {
      const input = readBodyFields(ctx, creation);
      if (!input.ok) {
        return input;
      }
      const { username, password, verification, invite } = input.fields;
      const attempt = programAttempt(ctx, "swiftarr", await requestMetaWithBackend(core, ctx));
      const outcome = await registerRecoverable(core, attempt, RULES, {
        username,
        password,
        invite: verification ?? invite,
        captcha: input.fields["g-recaptcha-response"],
      });
      if (!outcome.ok) {
        return outcome;
      }
      const { account, recoveryKey } = outcome;
      return answer(201, { userID: account.uuid, username: account.username, recoveryKey });
    },
  }),

  endpoint({
    method: "GET",
    path: "/api/v3/user/whoami",
    summary: "Get the signed-in account",
    credentials: ["token"],
    responses: {
      200: {
        description: "The account that the token belongs to",
        schema: user.extend({ isLoggedIn: z.literal(true), accessLevel }),
      },
      ...errorResponses,
    },
    refuse: toError,

    async run(core, ctx) {
      const signedIn = await checkAccessToken(core, bearerToken(ctx));
      if (!signedIn.ok) {
        return signedIn;
      }
      const { account } = signedIn.session;
      return answer(200, {
        userID: account.uuid,
        username: account.username ?? account.uuid,
        isLoggedIn: true,
        accessLevel: await accessLevelOf(core, signedIn.session),
      });
    },
  }),

  endpoint({
    method: "POST",
    path: "/api/v3/user/password",
    summary: "Change the password",
    credentials: ["token"],
    body: passwordChange,
    responses: {
      201: { description: "The password was changed, and the account's other tokens were revoked" },
      ...errorResponses,
    },
    refuse: toError,

    async run(core, ctx) {
      const signedIn = await callerWith(core, ctx, bearerToken(ctx));
      if (!signedIn.ok) {
        return signedIn;
      }
      const input = readBodyFields(ctx, passwordChange);
      const outcome = input.ok ? await changePassword(core, signedIn.caller, input.fields) : input;
      return outcome.ok ? answer(201) : outcome;
    },
  }),
];
