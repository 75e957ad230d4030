import type { SettingValues } from "./schema.ts";
import { SettingError } from "./setting-error.ts";

/** Who may make an account, and on what terms. */
export interface JoiningSettings {
  signUp: SettingValues["FOYER_SIGNUP"];
  /** Undefined where an address may be at any domain. */
  signUpDomains: string[] | undefined;
  emailVerification: SettingValues["FOYER_EMAIL_VERIFICATION"];
  allowsGuests: boolean;
  /** Undefined where there are no terms to accept. */
  termsVersion: string | undefined;
}

export function toJoiningSettings(values: SettingValues): JoiningSettings {
  const { FOYER_SIGNUP_DOMAINS: signUpDomains, FOYER_TERMS_URL: termsURL } = values;
  if (values.FOYER_TERMS_VERSION && !termsURL) {
    throw new SettingError(
      "FOYER_TERMS_URL",
      "FOYER_TERMS_URL is required with FOYER_TERMS_VERSION",
    );
  }
  return {
    signUp: values.FOYER_SIGNUP,
    signUpDomains,
    // Anyone can type an address at such a domain, so it counts only once it is proved.
    emailVerification: signUpDomains ? "required" : values.FOYER_EMAIL_VERIFICATION,
    allowsGuests: values.FOYER_GUESTS && !signUpDomains,
    termsVersion: termsURL && (values.FOYER_TERMS_VERSION ?? "1"),
  };
}

export function joiningWarnings(values: SettingValues): string[] {
  if (values.FOYER_EMAIL_VERIFICATION !== "off") {
    return [];
  }
  if (values.FOYER_SIGNUP_DOMAINS) {
    return ["FOYER_SIGNUP_DOMAINS raises FOYER_EMAIL_VERIFICATION to required"];
  }
  return values.FOYER_EMAIL_CODE
    ? [
        "FOYER_EMAIL_VERIFICATION is off, so most accounts lose their password when they first sign in with a mailed code; turn verification on",
      ]
    : [];
}
