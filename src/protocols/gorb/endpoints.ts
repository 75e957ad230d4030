import { domainToASCII } from "node:url";
import * as z from "zod";
import type { Core } from "../../core/core.ts";
import { gorbIdOf, refreshTokens } from "../../core/flows/authorization/token-family.ts";
import type { SignedIn } from "../../core/flows/sign-in/sign-in.ts";
import { signInWithPassword } from "../../core/methods/password/sign-in.ts";
import { signUp } from "../../core/methods/password/sign-up.ts";
import type { SignUpRules } from "../../core/methods/password/sign-up-checks.ts";
import type { SignInAttempt } from "../../core/model/sign-in-attempt.ts";
import type { Context } from "../../http/context.ts";
import { readBodyFields, text } from "../../http/input/fields.ts";
import { answerFields, captchaField, inviteField } from "../../http/input/sign-in-fields.ts";
import { programAttempt } from "../../http/json-api/attempt.ts";
import { type Answer, answer, type Endpoint, endpoint } from "../../http/json-api/endpoint.ts";
import type { Operation } from "../../http/json-api/operation.ts";
import { requestMetaWithBackend } from "../../http/request-meta.ts";
import { toSeconds } from "../../platform/clock.ts";
import { errorResponses, refusedRegistration, refuseRegistration, toError } from "./refusals.ts";

const RULES: SignUpRules = { identifiers: ["username", "email"] };

const common = {
  password: text.describe(
    "The password. If your app hashes it first, Foyer treats the hash as the password",
  ),
  device_name: text
    .max(200)
    .optional()
    .describe("A name for this device, shown in the account's list of devices"),
};

const login = z.object({
  identifier: text
    .optional()
    .describe("A username, or a full gorb ID like `@ada:id.example.com`. Send this or `email`"),
  email: text.optional().describe("The account's email address"),
  ...common,
  ...answerFields.shape,
});

const registration = z.object({
  identifier: text.describe("The username"),
  email: text.describe("The email address"),
  ...common,
  ...inviteField.shape,
  ...captchaField.shape,
});

const refresh = z.object({ refresh_token: text.describe("The latest refresh token") });

const tokens = z.object({
  access_token: z.string().describe("A JWT to send to your services"),
  refresh_token: z.string().describe("A JWT to send to `/v1/refresh`"),
  user_id: z.string().describe("`@username:host`, with the account's UUID if it has no username"),
  expires_in: z.int().describe("Seconds until the access token expires"),
});

const responses: Operation["responses"] = {
  200: { description: "A new pair of tokens", schema: tokens },
  ...errorResponses,
};

export const gorbEndpoints: Endpoint[] = [
  endpoint({
    method: "POST",
    path: "/v1/login",
    summary: "Sign in",
    credentials: ["none", "client"],
    body: login,
    responses,
    refuse: toError,

    async run(core, ctx) {
      const input = readBodyFields(ctx, login);
      if (!input.ok) {
        return input;
      }
      const { identifier, email, password } = input.fields;
      const outcome = await signInWithPassword(core, await attemptOf(core, ctx, input.fields), {
        identifier: identifier === undefined ? email : usernameIn(core, identifier),
        password,
      });
      return outcome.ok ? toTokens(core, outcome) : outcome;
    },
  }),

  endpoint({
    method: "POST",
    path: "/v1/register",
    summary: "Create an account and sign in",
    credentials: ["none", "client"],
    body: registration,
    responses: { ...responses, 403: refusedRegistration },
    refuse: refuseRegistration,

    async run(core, ctx) {
      const input = readBodyFields(ctx, registration);
      if (!input.ok) {
        return input;
      }
      const { identifier: username, email, password, invite } = input.fields;
      const captcha = input.fields["g-recaptcha-response"];
      const attempt = await attemptOf(core, ctx, input.fields);
      const outcome = await signUp(core, attempt, RULES, {
        username,
        email,
        password,
        invite,
        captcha,
      });
      return outcome.ok ? toTokens(core, outcome) : outcome;
    },
  }),

  endpoint({
    method: "POST",
    path: "/v1/refresh",
    summary: "Refresh the tokens",
    credentials: ["none", "client"],
    body: refresh,
    responses,
    refuse: toError,

    async run(core, ctx) {
      const input = readBodyFields(ctx, refresh);
      const meta = await requestMetaWithBackend(core, ctx);
      const outcome = input.ok
        ? await refreshTokens(core, input.fields.refresh_token, meta)
        : input;
      return outcome.ok ? toTokens(core, outcome) : outcome;
    },
  }),
];

async function attemptOf(
  core: Core,
  ctx: Context,
  fields: { device_name?: string | undefined },
): Promise<SignInAttempt> {
  const meta = await requestMetaWithBackend(core, ctx);
  return { ...programAttempt(ctx, "gorb", meta), deviceName: fields.device_name };
}

/** `@ada:id.example` is `ada`, if that is this server. */
function usernameIn(core: Core, identifier: string): string {
  const [, name = "", host = ""] = /^@([^:]+):(.+)$/.exec(identifier.trim()) ?? [];
  // People type an internationalised host as they read it.
  const isOwn = host.length <= 253 && domainToASCII(host) === core.settings.url.hostname;
  return isOwn ? name : identifier;
}

function toTokens(core: Core, { account, token }: SignedIn): Answer {
  const { value, refreshToken = "", issuedAt, expiresAt } = token;
  return answer(200, {
    access_token: value,
    refresh_token: refreshToken,
    user_id: gorbIdOf(core, account),
    expires_in: toSeconds((expiresAt ?? issuedAt) - issuedAt),
  } satisfies z.output<typeof tokens>);
}
