import type { SettingValues } from "./schema.ts";
import { SettingError } from "./setting-error.ts";

export interface CaptchaSettings {
  siteKey: string;
  secret: string;
  verifyUrl: string;
}

export function toCaptchaSettings(values: SettingValues): CaptchaSettings | undefined {
  const { FOYER_RECAPTCHA_SITE_KEY: siteKey, FOYER_RECAPTCHA_SECRET: secret } = values;
  if (siteKey === undefined && secret === undefined) {
    return undefined;
  }
  if (siteKey === undefined || secret === undefined) {
    throw new SettingError(
      siteKey ? "FOYER_RECAPTCHA_SECRET" : "FOYER_RECAPTCHA_SITE_KEY",
      "set both FOYER_RECAPTCHA_SITE_KEY and FOYER_RECAPTCHA_SECRET, or neither",
    );
  }
  const usualUrl = "https://www.google.com/recaptcha/api/siteverify";
  return { siteKey, secret, verifyUrl: values.FOYER_RECAPTCHA_VERIFY_URL ?? usualUrl };
}
