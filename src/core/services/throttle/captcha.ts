import { SECOND } from "../../../platform/clock.ts";
import { causeOf } from "../../../platform/operator-error.ts";
import type { CaptchaSettings } from "../../../platform/settings/captcha-settings.ts";
import type { Core } from "../../core.ts";
import { type Refused, refuse } from "../../model/refusals.ts";

const TIMEOUT = 5 * SECOND;

export type InvalidCaptcha = Refused<"invalid_captcha">;

/** Passes everyone while reCAPTCHA is not configured, and nobody while it gives no answer. */
export async function checkCaptcha(
  core: Core,
  response: string | undefined,
): Promise<InvalidCaptcha | undefined> {
  const { captcha } = core.settings;
  if (!captcha) {
    return undefined;
  }
  try {
    return response && (await verify(captcha, response)) ? undefined : refuse("invalid_captcha");
  } catch (error) {
    core.log.warn(`Could not verify a reCAPTCHA: ${causeOf(error).slice(0, 200)}`);
    return refuse("invalid_captcha");
  }
}

async function verify({ verifyUrl, secret }: CaptchaSettings, response: string): Promise<boolean> {
  const answer = await fetch(verifyUrl, {
    method: "POST",
    body: new URLSearchParams({ secret, response }),
    signal: AbortSignal.timeout(TIMEOUT),
  });
  const verdict = (await answer.json()) as { success?: unknown; "error-codes"?: unknown };
  if (String(verdict["error-codes"]).includes("input-secret")) {
    throw new Error("FOYER_RECAPTCHA_SECRET was refused");
  }
  return answer.ok && verdict.success === true;
}
