import * as z from "zod";
import { recoverAccount } from "../../core/features/recovery/recovery.ts";
import { logOut } from "../../core/flows/authorization/log-out.ts";
import { signInWithPassword } from "../../core/methods/password/sign-in.ts";
import { basicCredentials, bearerToken } from "../../http/authorization.ts";
import { readBodyFields, readOptionalBodyFields, text } from "../../http/input/fields.ts";
import { answerFields } from "../../http/input/sign-in-fields.ts";
import { programAttempt } from "../../http/json-api/attempt.ts";
import { answer, type Endpoint, endpoint } from "../../http/json-api/endpoint.ts";
import { refuseRequest } from "../../http/refusals.ts";
import { requestMeta, requestMetaWithBackend } from "../../http/request-meta.ts";
import { errorResponses, refuseRecovery, toError } from "./refusals.ts";
import { tokenData, toTokenData } from "./wire.ts";

const recovery = z.object({
  username: text.describe("The account's username"),
  recoveryKey: text.describe("The recovery key, the registration code or the current password"),
  ...answerFields.shape,
  newPassword: text.describe("The password to set"),
});

const signedIn = {
  200: { description: "The token that all of the account's devices share", schema: tokenData },
  ...errorResponses,
};

export const authEndpoints: Endpoint[] = [
  endpoint({
    method: "POST",
    path: "/api/v3/auth/login",
    summary: "Sign in",
    credentials: ["user"],
    body: answerFields,
    responses: signedIn,
    refuse: toError,

    async run(core, ctx) {
      const basic = basicCredentials(ctx);
      if (!basic?.user.trim() || !basic.password) {
        return refuseRequest("basic_missing");
      }
      const input = readOptionalBodyFields(ctx, answerFields);
      if (!input.ok) {
        return input;
      }
      // The header holds the user's credentials, so no backend can authenticate here.
      const attempt = programAttempt(ctx, "swiftarr", requestMeta(core, ctx));
      const { user: identifier, password } = basic;
      const outcome = await signInWithPassword(core, attempt, { identifier, password });
      return outcome.ok ? answer(200, await toTokenData(core, outcome)) : outcome;
    },
  }),

  endpoint({
    method: "POST",
    path: "/api/v3/auth/logout",
    summary: "Sign out on every device",
    credentials: ["token"],
    responses: { 204: { description: "The token was revoked" }, ...errorResponses },
    refuse: toError,

    async run(core, ctx) {
      const outcome = await logOut(core, bearerToken(ctx), requestMeta(core, ctx));
      return outcome.ok ? answer(204) : outcome;
    },
  }),

  endpoint({
    method: "POST",
    path: "/api/v3/auth/recovery",
    summary: "Recover an account",
    credentials: ["none", "client"],
    body: recovery,
    responses: signedIn,
    refuse: refuseRecovery,

    async run(core, ctx) {
      const input = readBodyFields(ctx, recovery);
      if (!input.ok) {
        return input;
      }
      const { username: identifier, recoveryKey: secret, newPassword } = input.fields;
      const attempt = programAttempt(ctx, "swiftarr", await requestMetaWithBackend(core, ctx));
      const outcome = await recoverAccount(core, attempt, { identifier, secret, newPassword });
      return outcome.ok ? answer(200, await toTokenData(core, outcome)) : outcome;
    },
  }),
];
