import * as z from "zod";
import type { Core } from "../core/core.ts";
import type { SignedIn } from "../core/flows/sign-in/sign-in.ts";
import {
  type SignUpWithToken,
  signUpOrSetFirstPassword,
} from "../core/methods/password/first-password.ts";
import { signInWithPassword } from "../core/methods/password/sign-in.ts";
import { parseEmailAddress } from "../core/model/email-address.ts";
import { refuse } from "../core/model/refusals.ts";
import type { SignInAttempt } from "../core/model/sign-in-attempt.ts";
import type { Refusal } from "../core/outcome.ts";
import type { Context } from "../http/context.ts";
import { readBodyFields, readFields, text } from "../http/input/fields.ts";
import { answerFields, captchaField, inviteField } from "../http/input/sign-in-fields.ts";

// A client's form, a program and the hosted page post the same fields to the same routes.
// They differ only in how they are answered.

export const signInFields = z.object({
  email: text.optional(),
  password: text.optional(),
  ...answerFields.shape,
});

export const signUpFields = signInFields.extend(captchaField.shape);

/** The `email` field takes a username too. */
export async function submitSignIn(
  core: Core,
  ctx: Context,
  attempt: SignInAttempt,
): Promise<SignedIn | Refusal> {
  const input = readBodyFields(ctx, signInFields);
  if (!input.ok) {
    return input;
  }
  const { email: identifier = "", password } = input.fields;
  const outcome = await signInWithPassword(core, attempt, { identifier, password });

  const isUnknown = refuse.is(outcome, "account_not_found");
  // The hosted page asks for an address or a username. The protocol's field is for an address.
  const isMeantAsAddress = attempt.channel !== "hosted" || identifier.includes("@");
  const isMalformed = isUnknown && isMeantAsAddress && !parseEmailAddress(identifier);
  return isMalformed ? refuse("invalid_email") : outcome;
}

export async function submitSignUp(
  core: Core,
  ctx: Context,
  attempt: SignInAttempt,
  signedIn: Pick<SignUpWithToken, "token" | "isTokenFromLink">,
): Promise<SignedIn | Refusal> {
  const input = readBodyFields(ctx, signUpFields);
  if (!input.ok) {
    return input;
  }
  const invite = readFields(ctx, inviteField, ["query", "body"]);
  if (!invite.ok) {
    return invite;
  }
  const { email, password, "g-recaptcha-response": captcha } = input.fields;
  const fields = { email, password, captcha, ...invite.fields, ...signedIn };
  return signUpOrSetFirstPassword(core, attempt, fields);
}
