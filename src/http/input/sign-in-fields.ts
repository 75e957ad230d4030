import * as z from "zod";
import type { SignInAttempt } from "../../core/model/sign-in-attempt.ts";
import type { Context } from "../context.ts";
import { attributesAnswer } from "./attribute-fields.ts";
import { readFields, text } from "./fields.ts";

// What every password route takes beside its document's own fields.

export const totpField = z.object({
  totpCode: text.optional().describe("Needed if the account has a second factor"),
});

export const inviteField = z.object({
  invite: text.optional().describe("Needed while sign-up is by invite"),
});

export const captchaField = z.object({
  "g-recaptcha-response": text.optional().describe("Needed if reCAPTCHA is configured"),
});

/** The answers that a caller can send for the steps of a sign-in. */
export const answerFields = z.object({
  ...totpField.shape,
  newPassword: text
    .optional()
    .describe("Needed under FOYER_STRICT, to replace a generated password"),
  acceptTerms: text
    .optional()
    .describe("FOYER_TERMS_VERSION, to record that the person has accepted these terms"),
});

/** From the body of any route that signs in, so that a new step needs nothing from a protocol. */
export function answersIn(ctx: Context): SignInAttempt["answers"] {
  const input = readFields(ctx, answerFields, ["body"]);
  return { ...(input.ok && input.fields), attributes: attributesAnswer(ctx) };
}
