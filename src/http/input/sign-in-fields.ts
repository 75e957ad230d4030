import * as z from "zod";
import { text } from "./fields.ts";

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
export const answerFields = z.object({ ...totpField.shape });
