import * as z from "zod";
import type { Core } from "../core/core.ts";
import type { SignedIn } from "../core/flows/sign-in/sign-in.ts";
import {
  type ConnectRefusal,
  type ConnectRequest,
  signUpOrSetFirstPassword,
} from "../core/methods/password/first-password.ts";
import { type SignInRefusal, signIn } from "../core/methods/password/sign-in.ts";
import { parseEmailAddress } from "../core/model/email-address.ts";
import { refuse } from "../core/model/refusals.ts";
import type { Context } from "../http/context.ts";
import { readBodyFields, readFields, text } from "../http/input/fields.ts";
import { captchaField, inviteField, totpField } from "../http/input/password-extras.ts";
import { isProgram } from "../http/negotiation.ts";
import type { BadBody, BadField } from "../http/refusals.ts";
import { requestMetaWithBackend } from "../http/request-meta.ts";
import type { Flow } from "./flow.ts";

// A client's form, a program and the hosted page post the same fields to the same routes.
// They differ only in how they are answered.

export type PasswordFormRefusal = SignInRefusal | ConnectRefusal | BadField | BadBody;

export const signInFields = z.object({
  email: text.optional(),
  password: text.optional(),
  ...totpField.shape,
});

export const signUpFields = signInFields.extend(captchaField.shape);

/** The `email` field takes a username too. */
export async function submitSignIn(
  core: Core,
  ctx: Context,
  flow: Flow,
  { isHosted = false } = {},
): Promise<SignedIn | PasswordFormRefusal> {
  const input = readBodyFields(ctx, signInFields);
  if (!input.ok) {
    return input;
  }
  const { email: identifier = "", ...secrets } = input.fields;
  const caller = {
    meta: await requestMetaWithBackend(core, ctx),
    isBrowser: !isProgram(ctx),
    isHosted,
  };
  const outcome = await signIn(core, { identifier, ...secrets, ...flow, ...caller });

  const isUnknown = !outcome.ok && outcome.reason === "account_not_found";
  // The hosted page asks for an address or a username. The protocol's field is for an address.
  const isMeantAsAddress = !isHosted || identifier.includes("@");
  const isMalformed = isUnknown && isMeantAsAddress && !parseEmailAddress(identifier);
  return isMalformed ? refuse("invalid_email") : outcome;
}

export async function submitSignUp(
  core: Core,
  ctx: Context,
  flow: Flow,
  signedIn: Pick<ConnectRequest, "token" | "isTokenFromLink" | "isHosted">,
): Promise<SignedIn | PasswordFormRefusal> {
  const input = readBodyFields(ctx, signUpFields);
  if (!input.ok) {
    return input;
  }
  const invite = readFields(ctx, inviteField, ["query", "body"]);
  if (!invite.ok) {
    return invite;
  }
  const { "g-recaptcha-response": captcha, ...entries } = input.fields;
  return signUpOrSetFirstPassword(core, {
    ...entries,
    ...invite.fields,
    ...flow,
    ...signedIn,
    captcha,
    meta: await requestMetaWithBackend(core, ctx),
    isBrowser: !isProgram(ctx),
  });
}
