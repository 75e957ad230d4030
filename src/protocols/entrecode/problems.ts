import * as z from "zod";
import { urlAt } from "../../http/addresses.ts";
import type { Context } from "../../http/context.ts";

/**
 * entrecode's numeric codes, with the usual HTTP status of each. The manual and the page at a problem's
 * `type` both show `meaning`, so it is plain text.
 */
export const PROBLEMS = {
  1000: {
    status: 500,
    title: "Internal error",
    meaning:
      "Foyer could not complete the request. The status is 503 if something that Foyer depends on is unavailable, such as the database or the old login server, or if the queue for password hashing is full.",
  },
  1100: { status: 404, title: "No such resource", meaning: "Foyer has no route at this path." },
  1102: {
    status: 404,
    title: "Nothing matches the query",
    meaning: "The client, account or other item that the request names does not exist.",
  },
  1110: {
    status: 405,
    title: "Method not allowed",
    meaning:
      "The route does not support this HTTP method. The Allow header lists those that it does.",
  },
  1200: { status: 400, title: "Missing body", meaning: "The request needs a body and has none." },
  1201: {
    status: 400,
    title: "Missing field in the body",
    meaning: "The body lacks a required field.",
  },
  1202: {
    status: 400,
    title: "Missing field in the query",
    meaning: "The query string lacks a required parameter.",
  },
  1211: {
    status: 400,
    title: "Bad format in the body",
    meaning:
      "The body cannot be parsed, or one of its values is invalid. The status is 413 if the body is too large, and 409 if the request conflicts with existing data, such as a group name that is taken.",
  },
  1212: {
    status: 400,
    title: "Bad format in the query",
    meaning: "A query parameter has an invalid value.",
  },
  1251: {
    status: 400,
    title: "Password too short",
    meaning: "The new password is shorter than the minimum length.",
  },
  1351: {
    status: 403,
    title: "Email address taken",
    meaning: "The email address, username or identity at a provider is already in use.",
  },
  1400: {
    status: 401,
    title: "Missing access token",
    meaning: "The route requires a token, and the request has none.",
  },
  1401: {
    status: 401,
    title: "Invalid access token",
    meaning: "The token is not valid, or its DPoP proof is wrong.",
  },
  1402: {
    status: 401,
    title: "Expired access token",
    meaning:
      "The token has expired or was revoked, or the request requires a token from a more recent sign-in.",
  },
  1403: {
    status: 401,
    title: "Wrong password or code",
    meaning: "The password, the code from the authenticator app or the mailed code is wrong.",
  },
  1404: {
    status: 404,
    title: "Unknown email address",
    meaning: "No account has this email address.",
  },
  1410: {
    status: 401,
    title: "Not permitted",
    meaning:
      "The caller may not do this, or the sign-in needs something more, such as a second factor. The status is 403 if a backend's token lacks a scope, or if an API token is requested for a person's account.",
  },
  1451: {
    status: 429,
    title: "Too many attempts",
    meaning: "A lockout or a rate limit applies. The Retry-After header says when to try again.",
  },
  1452: {
    status: 403,
    title: "Account blocked or not verified",
    meaning: "The account is blocked, or its email address has to be verified first.",
  },
  1453: {
    status: 403,
    title: "Not admitted",
    meaning:
      "Sign-up is closed, the invite is missing or invalid, or the email address is not at an allowed domain.",
  },
} as const;

export type ProblemCode = keyof typeof PROBLEMS;

/**
 * The strings that a callback gets in `error`, and an API caller beside the number. Each meaning is
 * Markdown for docs/reference/errors.md, which `npm run docs` writes.
 */
export const ERROR_MEANINGS = {
  missing_clientID: "The request has no `clientID`.",
  clientID_not_found: "No client has this `clientID`.",
  missing_credentials:
    "The email address, password or mailed code is missing, or the body cannot be parsed.",
  invalid_email:
    "The value is not a valid email address or, at sign-in, an existing username. With code 1453, the address is not at an [allowed domain](../guides/who-may-join.md#only-your-domains).",
  email_unavailable:
    "This email address, or this identity at a provider, already belongs to an account.",
  password_too_short: "The new password is shorter than `FOYER_PASSWORD_MIN_LENGTH`.",
  password_too_long: "The new password is longer than 256 characters.",
  password_too_weak: "The new password is easy to guess, or is known from a data breach.",
  invalid_invite: "The invite is missing, unknown, used up or expired.",
  invalid_captcha: "The reCAPTCHA response is missing or wrong, or Foyer could not check it.",
  signup_closed:
    "`FOYER_SIGNUP` is `closed`. For a guest account, it can also mean that `FOYER_GUESTS` is `off` or that `FOYER_SIGNUP_DOMAINS` is set.",
  account_not_found: "No account has this email address.",
  wrong_password:
    "The password is wrong. `lockUntil` gives the earliest time for the next attempt.",
  totp_required: "The account has a second factor. Repeat the request with `totpCode`.",
  wrong_totp: "The `totpCode` is wrong.",
  wrong_code: "The [mailed code](../guides/sign-in-methods.md#mailed-codes) is wrong.",
  code_expired:
    "The mailed code was already used, has expired, or was guessed wrongly too often. Request a new one.",
  too_many_login_attempts:
    "A [lockout or rate limit](accounts.md#throttling) applies until `lockUntil`. A JSON response also has a `Retry-After` header.",
  account_blocked: "The account is blocked. Foyer reveals this only after the correct password.",
  email_not_verified:
    "Verification is required, and the user has not yet confirmed the link in the verification mail.",
  access_denied:
    "The account is in none of the client's [`allowedGroups`](clients.md#access-rules).",
  second_factor_required:
    "The sign-in had no second factor, but the client has `requireSecondFactor`, or admin access requires one.",
  fresh_sign_in_required:
    "This change requires a token from a [recent sign-in](accounts.md#recent-sign-ins). Have the user sign in again.",
  password_change_required:
    "In [strict mode](strict-mode.md), a generated password has to be replaced at sign-in. Repeat the request with `newPassword`.",
  session_not_found:
    "The browser returned from a provider, but that sign-in has expired, was already completed, or began in another browser.",
  token_not_found: "The token is missing, unknown, expired or revoked.",
  db_error: "The database failed. Try again.",
  auth_error: "Any other error. In a JSON response, `code` and `detail` say more.",
};

export type ErrorCode = keyof typeof ERROR_MEANINGS;

const ERROR_CODES = Object.keys(ERROR_MEANINGS) as ErrorCode[];

export const problemSchema = z.object({
  status: z.int(),
  code: z.int(),
  title: z.string(),
  type: z.url(),
  detail: z.string(),
  verbose: z.iso.datetime().optional().describe("When the next try is allowed"),
  error: z.enum(ERROR_CODES),
});

export interface Problem {
  code: ProblemCode;
  error: ErrorCode;
  detail: string;
  /** Where HTTP has a more exact status than the code's own. */
  status?: number;
  /** For `WWW-Authenticate`, where a plain `Bearer` would mislead. */
  challenge?: string | undefined;
  /** When the next try is allowed. */
  lockUntil?: Date;
}

export function sendProblem(ctx: Context, problem: Problem): void {
  const { code, error, detail, lockUntil } = problem;
  const { title, status: usualStatus } = PROBLEMS[code];
  const status = problem.status ?? usualStatus;

  if (status === 401 || problem.challenge) {
    ctx.set("WWW-Authenticate", problem.challenge ?? "Bearer");
  }
  ctx.status = status;
  ctx.body = {
    status,
    code,
    title,
    type: urlAt(ctx, `/problems/${code}`),
    detail,
    verbose: lockUntil?.toISOString(),
    error,
  };
  ctx.type = "application/problem+json";
}
