import type { PasskeyRefusal } from "../../core/methods/passkeys/ceremony.ts";
import type { UpstreamRefusal } from "../../core/methods/upstream/sign-in.ts";
import type { Language } from "../../core/model/language.ts";
import type { Refusal } from "../../core/outcome.ts";
import { type Fault, statusOfFault } from "../../http/faults.ts";
import { MINUTE, SECOND } from "../../platform/clock.ts";
import type { MessageKey, MessageValues } from "../../ui/messages.ts";
import type { PasswordFormRefusal } from "../../web/password-form.ts";
import { type ChangeRefusal, isChangeRefusal, toChangeErrors } from "./change-errors.ts";
import type { WrongSite } from "./csrf.ts";
import type { FormErrors } from "./form-messages.ts";

export type FormRefusal =
  | PasswordFormRefusal
  | PasskeyRefusal
  | ChangeRefusal
  | UpstreamRefusal
  | Fault
  | WrongSite
  | Refusal<"form_expired">;

export function toFormErrors(refusal: FormRefusal, now: number, language: Language): FormErrors {
  if (isChangeRefusal(refusal)) {
    return toChangeErrors(refusal);
  }
  const when = (time: number): MessageValues => ({ when: inWords(time - now, language) });

  switch (refusal.reason) {
    case "missing_credentials": {
      const messages = refusal.missing.map((field) => [
        field === "password" ? field : "email",
        { key: `refusal.${field}Missing` },
      ]);
      return { status: 400, messages: Object.fromEntries(messages) };
    }
    case "invalid_email":
      return at("email", "refusal.emailInvalid");
    case "email_taken":
      return at("email", "refusal.emailTaken");
    case "email_needed":
      return at("email", "refusal.emailMissing");
    case "email_not_own":
      return at("email", "refusal.emailNotOwn");
    case "email_not_verified":
      return above(403, "refusal.emailNotVerified");
    case "identity_taken":
      return above(403, "refusal.identityTaken");
    case "account_not_found":
      return at("email", "refusal.accountNotFound");

    case "password_too_short":
      return at("password", "refusal.passwordTooShort", { count: refusal.minLength });
    case "password_too_long":
      return at("password", "refusal.passwordTooLong", { count: refusal.maxLength });
    case "password_too_common":
      return at("password", "refusal.passwordTooCommon");
    case "wrong_password":
      return refusal.lockedUntil > now
        ? at("password", "refusal.wrongPasswordWait", when(refusal.lockedUntil))
        : at("password", "refusal.wrongPassword");

    case "totp_required":
      return at("totpCode", "refusal.codeMissing");
    case "wrong_totp":
      return refusal.lockedUntil > now
        ? at("totpCode", "refusal.wrongCodeWait", when(refusal.lockedUntil))
        : at("totpCode", "refusal.wrongCode");
    case "invalid_captcha":
      return at("captcha", "refusal.captcha");

    case "invite_required":
      return at("invite", "refusal.inviteMissing");
    case "invite_used":
    case "invalid_invite":
      return at("invite", "refusal.inviteInvalid");

    case "locked_out":
      return above(429, "refusal.tooManyAttempts", when(refusal.lockedUntil));
    case "rate_limited":
      return above(429, "refusal.tooManyAttempts", when(now + refusal.waitMs));
    case "not_in_group":
      return above(403, "refusal.notInGroup");
    case "second_factor_needed":
      return above(403, "refusal.factorNeeded");
    case "account_blocked":
      return above(403, "refusal.accountBlocked");
    case "admin_token_needed":
      return above(403, "refusal.adminTokenNeeded");
    case "signup_closed":
      return above(403, "error.signUpClosed.text");
    case "strategy_disabled":
      return above(403, "refusal.strategyDisabled");
    case "wrong_site":
      return above(403, "refusal.wrongSite", { address: refusal.expected });
    case "form_expired":
    case "challenge_expired":
    case "token_missing":
    case "token_invalid":
    case "token_ended":
      return above(403, "refusal.formExpired");

    case "bad_passkey":
      return above(400, "refusal.badPasskey");
    case "invalid_username":
      return at("username", "refusal.usernameInvalid");
    case "username_taken":
      return at("username", "refusal.usernameTaken");
    case "bad_field": {
      const key = refusal.isMissing ? "refusal.fieldMissing" : "refusal.fieldInvalid";
      return at(refusal.field, refusal.field === "email" ? "refusal.emailInvalid" : key);
    }
    case "bad_body":
      return refusal.fault === "too_large"
        ? above(413, "refusal.tooLarge")
        : above(400, "refusal.unreadable");
    case "overloaded":
    case "database_fault":
    case "internal_fault":
      return above(statusOfFault(refusal), "error.fault.text");
  }
}

function at(field: string, key: MessageKey, values?: MessageValues): FormErrors {
  return { status: 400, messages: { [field]: { key, values } } };
}

function above(status: number, key: MessageKey, values?: MessageValues): FormErrors {
  return { ...at("form", key, values), status };
}

/** Rounded up, so that a visitor who waits that long gets in. */
function inWords(wait: number, language: Language): string {
  const format = new Intl.RelativeTimeFormat(language);
  return wait > MINUTE
    ? format.format(Math.ceil(wait / MINUTE), "minute")
    : format.format(Math.max(1, Math.ceil(wait / SECOND)), "second");
}
