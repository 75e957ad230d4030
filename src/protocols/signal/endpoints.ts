import * as z from "zod";
import { signInWithPassword } from "../../core/methods/password/sign-in.ts";
import { register } from "../../core/methods/password/sign-up.ts";
import type { SignUpRules } from "../../core/methods/password/sign-up-checks.ts";
import {
  checkOptionalBody,
  readBodyFields,
  readFields,
  textOrEmpty,
} from "../../http/input/fields.ts";
import { answerFields, captchaField, inviteField } from "../../http/input/sign-in-fields.ts";
import { programAttempt } from "../../http/json-api/attempt.ts";
import { answer, type Endpoint, endpoint } from "../../http/json-api/endpoint.ts";
import { requestMetaWithBackend } from "../../http/request-meta.ts";
import { errorResponses, refuseLogin, refuseRegistration } from "./refusals.ts";

const RULES: SignUpRules = {
  identifiers: ["username"],
  passwordLengths: { min: 9, max: 128 },
  usernamePattern: /^[\w-]{1,32}$/,
};

const credentials = z.object({ username: textOrEmpty, password: textOrEmpty });
const registration = credentials.extend(inviteField.shape);
const login = credentials.extend(answerFields.shape);

/** Only for the document: `readFields` knows `textOrEmpty` by identity, and `describe` copies it. */
const newCredentials = {
  username: textOrEmpty.describe("The username: 1 to 32 of the characters `a-z A-Z 0-9 _ -`"),
  password: textOrEmpty.describe("The password: 9 to 128 characters"),
};

const registerEndpoint = endpoint({
  method: "POST",
  path: "/auth/register.json",
  summary: "Create an account",
  credentials: ["none", "client"],
  body: registration.extend({ ...newCredentials, ...captchaField.shape }),
  responses: {
    200: { description: "The account was created. The body is `{}`", schema: z.object({}) },
    ...errorResponses,
  },
  refuse: refuseRegistration,

  async run(core, ctx) {
    const unreadable = checkOptionalBody(ctx);
    if (unreadable) {
      return unreadable;
    }
    // The captcha is judged before the fields, so bad ones go to core as missing.
    const solved = readFields(ctx, captchaField, ["body"]);
    const entries = readFields(ctx, registration, ["body"]);
    const attempt = programAttempt(ctx, "signal", await requestMetaWithBackend(core, ctx));
    const outcome = await register(core, attempt, RULES, {
      ...(entries.ok && entries.fields),
      captcha: solved.ok ? solved.fields["g-recaptcha-response"] : undefined,
    });
    return outcome.ok ? answer(200, {}) : outcome;
  },
});

const loginEndpoint = endpoint({
  method: "POST",
  path: "/auth/login.json",
  summary: "Sign in",
  credentials: ["none", "client"],
  body: login.extend({
    username: textOrEmpty.describe("The account's username"),
    password: textOrEmpty.describe("The account's password"),
  }),
  responses: {
    200: {
      description:
        "A token of 32 characters that does not expire. The account's earlier Signal tokens are revoked",
      schema: z.object({ token: z.string().regex(/^[\w-]{32}$/) }),
    },
    ...errorResponses,
  },
  refuse: refuseLogin,

  async run(core, ctx) {
    const input = readBodyFields(ctx, login);
    if (!input.ok) {
      return input;
    }
    const { username: identifier, password } = input.fields;
    const attempt = programAttempt(ctx, "signal", await requestMetaWithBackend(core, ctx));
    const outcome = await signInWithPassword(core, attempt, { identifier, password });
    return outcome.ok ? answer(200, { token: outcome.token.value }) : outcome;
  },
});

function captchaEndpoint(path: string): Endpoint {
  return endpoint({
    method: "GET",
    path,
    summary: "Get the reCAPTCHA site key",
    responses: {
      200: { description: "reCAPTCHA is configured", schema: z.object({ site_key: z.string() }) },
      404: { description: "reCAPTCHA is not configured. The body is `{}`", schema: z.object({}) },
    },
    refuse: refuseLogin,
    run: async ({ settings: { captcha } }) =>
      captcha ? answer(200, { site_key: captcha.siteKey }) : answer(404, {}),
  });
}

export const signalEndpoints: Endpoint[] = [
  registerEndpoint,
  loginEndpoint,
  captchaEndpoint("/auth/recaptcha.json"),
  captchaEndpoint("/auth/captcha.json"),
];
