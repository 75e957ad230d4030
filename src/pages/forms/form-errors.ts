import type { Core } from "../../core/core.ts";
import { refuseSettings } from "../../core/features/administration/settings/refusals.ts";
import type { CodeRefusal } from "../../core/methods/email-code/refusals.ts";
import type { UpstreamRefusal } from "../../core/methods/upstream/refusals.ts";
import { MAX_ADDRESS_BYTES } from "../../core/model/email-address.ts";
import type { Language } from "../../core/model/language.ts";
import { refuse } from "../../core/model/refusals.ts";
import type { Category, Refusal } from "../../core/outcome.ts";
import { isEmailReserved } from "../../core/services/accounts/availability.ts";
import { MAX_BODY_BYTES } from "../../http/body.ts";
import type { Context } from "../../http/context.ts";
import { languageOf } from "../../http/language.ts";
import { type BadField, type ByReason, HTTP_STATUSES, refuseRequest } from "../../http/refusals.ts";
import { nextTryOf } from "../../http/retry-after.ts";
import { MINUTE, SECOND } from "../../platform/clock.ts";
import type { MessageKey, MessageValues } from "../../ui/messages.ts";
import { attributeErrors } from "./attribute-fields.ts";

export interface Message {
  key: MessageKey;
  values?: MessageValues;
}

export interface FormErrors {
  status: number;
  /** By the name of the field that they stand beside. `form` is above them all. */
  messages: Record<string, Message>;
}

/** A message, and the field that it stands beside, if not above the form. */
type Placed = [key: MessageKey, field?: string];

/** Any other reason stands above the form, with the message `refusal.<reasonInCamelCase>`. */
const PLACES: Partial<Record<string, Placed>> = {
  account_not_found: ["refusal.accountNotFound", "email"],
  address_unproved: ["console.addressUnproved"],
  admin_by_group: ["console.adminByGroup", "permissions"],
  admin_factor_needed: ["error.adminFactorNeeded.text"],
  client_missing: ["refusal.fieldMissing", "clientID"],
  client_not_found: ["error.gone.text", "clientID"],
  client_read_only: ["console.clientReadOnly"],
  client_taken: ["console.clientTaken", "clientID"],
  code_missing: ["refusal.mailedCodeMissing", "code"],
  database_fault: ["error.fault.text"],
  email_domain_refused: ["refusal.emailDomainRefused", "email"],
  email_needed: ["refusal.emailMissing", "email"],
  email_not_own: ["refusal.emailNotOwn", "email"],
  email_taken: ["refusal.emailTaken", "email"],
  email_unchanged: ["refusal.emailUnchanged", "email"],
  enrolment_not_begun: ["error.gone.text"],
  expiry_passed: ["refusal.fieldInvalid", "days"],
  forbidden: ["error.notAdmin.text"],
  fresh_sign_in_needed: ["signIn.againLead"],
  group_name_in_use: ["refusal.other", "name"],
  group_taken: ["console.groupTaken", "name"],
  internal_fault: ["error.fault.text"],
  invalid_captcha: ["refusal.captcha", "captcha"],
  invalid_email: ["refusal.emailInvalid", "email"],
  invalid_group_name: ["console.groupNameInvalid", "name"],
  invalid_invite: ["refusal.inviteInvalid", "invite"],
  invalid_username: ["refusal.usernameInvalid", "username"],
  invalid_webhook_url: ["webhook.urlInvalid", "url"],
  invite_required: ["refusal.inviteMissing", "invite"],
  invite_used: ["refusal.inviteInvalid", "invite"],
  last_authenticator: ["refusal.lastWayIn"],
  locked_out: ["refusal.tooManyAttempts"],
  member_already: ["console.memberAlready", "email"],
  no_email: ["console.noEmail"],
  not_found: ["error.gone.text"],
  overloaded: ["error.fault.text"],
  password_change_required: ["refusal.passwordMissing", "password"],
  password_too_common: ["refusal.passwordTooCommon", "password"],
  password_too_long: ["refusal.passwordTooLong", "password"],
  password_too_short: ["refusal.passwordTooShort", "password"],
  password_unchanged: ["refusal.passwordUnchanged", "password"],
  proof_needed: ["console.proofNeeded"],
  rate_limited: ["refusal.tooManyAttempts"],
  read_only_token: ["error.readOnly.text"],
  second_factor_needed: ["refusal.factorNeeded"],
  setup_closed: ["error.setupClosed.text"],
  signup_closed: ["error.signUpClosed.text"],
  token_ended: ["refusal.formExpired"],
  token_invalid: ["refusal.formExpired"],
  token_missing: ["refusal.formExpired"],
  totp_required: ["refusal.codeMissing", "totpCode"],
  unknown_group: ["invite.groupGone", "groups"],
  unknown_member: ["group.memberGone", "accounts"],
  username_taken: ["refusal.usernameTaken", "username"],
  webhook_url_taken: ["webhook.urlTaken", "url"],
  wrong_code: ["refusal.wrongMailedCode", "code"],
  wrong_enrolment_code: ["refusal.wrongCode", "totpCode"],
  wrong_password: ["refusal.wrongPassword", "password"],
  wrong_totp: ["refusal.wrongCode", "totpCode"],
} satisfies ByReason<Placed, (UpstreamRefusal | CodeRefusal)["reason"]>;

/** Instead, while the next try has to wait. */
const WITH_WAIT: Partial<Record<string, MessageKey>> = {
  wrong_password: "refusal.wrongPasswordWait",
  wrong_totp: "refusal.wrongCodeWait",
  wrong_code: "refusal.wrongCodeWait",
} satisfies ByReason<MessageKey, CodeRefusal["reason"]>;

/** A 401 would have to name a scheme of HTTP authentication, and a form is none. */
const STATUSES: Record<Category, number> = { ...HTTP_STATUSES, unauthenticated: 403 };

export async function toFormErrors(
  core: Core,
  ctx: Context,
  refusal: Refusal,
): Promise<FormErrors> {
  const now = core.clock.now();
  if (refuseRequest.is(refusal, "fields_changed")) {
    return { status: 409, messages: messagesFor(refusal.changes) };
  }
  const inFields = errorsInFields(refusal) ?? attributeErrors(refusal);
  if (inFields) {
    return { status: 400, messages: inFields };
  }
  if (refuseRequest.is(refusal, "bad_body")) {
    return refusal.fault === "too_large"
      ? {
          status: 413,
          messages: { form: { key: "refusal.tooLarge", values: { count: MAX_BODY_BYTES / 1024 } } },
        }
      : { status: 400, messages: { form: { key: "refusal.unreadable" } } };
  }
  const [usualKey, field] = (await placeOfAddress(core, ctx, refusal)) ?? placeOf(ctx, refusal);
  const nextTry = nextTryOf(refusal, now);
  const key = ((nextTry ?? now) > now && WITH_WAIT[refusal.reason]) || usualKey;
  const wait = nextTry !== undefined && { when: inWords(nextTry - now, languageOf(ctx)) };
  const values = { ...valuesOf(refusal), ...wait };
  const status = field ? 400 : STATUSES[refusal.category];
  return { status, messages: { [field ?? "form"]: { key, values } } };
}

/** Where the usual message about a typed address would name the wrong cause. */
async function placeOfAddress(
  core: Core,
  ctx: Context,
  { reason }: Refusal,
): Promise<Placed | undefined> {
  const typed = String(ctx.state.body.fields.get("email") ?? "").trim();
  if (reason === "invalid_email" && typed.length > MAX_ADDRESS_BYTES) {
    return ["refusal.emailTooLong", "email"];
  }
  const mayBeReserved = reason === "email_taken" || reason === "account_not_found";
  return mayBeReserved && (await isEmailReserved(core, typed))
    ? ["refusal.emailReserved", "email"]
    : undefined;
}

function placeOf(ctx: Context, refusal: Refusal): Placed {
  if (refuse.is(refusal, "wrong_totp") && refusal.isUsed) {
    return ["refusal.codeUsed", "totpCode"];
  }
  if (refuse.is(refusal, "password_too_common") && refusal.isName) {
    return ["refusal.passwordIsName", "password"];
  }
  if (refuse.is(refusal, "password_too_common") && refusal.isBreached) {
    return ["refusal.passwordBreached", "password"];
  }
  if (refuse.is(refusal, "wrong_password") && ctx.state.body.fields.has("currentPassword")) {
    return ["refusal.wrongPassword", "currentPassword"];
  }
  return PLACES[refusal.reason] ?? [keyByName(ctx, refusal)];
}

function messagesFor(changes: Record<string, string>): FormErrors["messages"] {
  const beside = Object.entries(changes).map(([field, value]) => [
    field,
    { key: value ? "refusal.changedTo" : "refusal.changedToEmpty", values: { value } },
  ]);
  return { form: { key: "refusal.changedMeanwhile" }, ...Object.fromEntries(beside) };
}

/** For the refusals that name the fields themselves. */
function errorsInFields(refusal: Refusal): FormErrors["messages"] | undefined {
  if (refuseSettings.is(refusal, "bad_settings")) {
    const messages = refusal.mistakes.map(({ setting, message }) => [
      setting,
      { key: "settings.mistake", values: { message } },
    ]);
    return Object.fromEntries(messages.reverse());
  }
  if (refuseSettings.is(refusal, "locks_people_out")) {
    return {
      acceptsLockOuts: { key: "settings.locksPeopleOut", values: { message: refusal.message } },
    };
  }
  if (refuseSettings.is(refusal, "locks_administrator_out")) {
    return { form: { key: "settings.mistake", values: { message: refusal.message } } };
  }
  if (refuseSettings.is(refusal, "test_mail_failed")) {
    return { form: { key: "settings.testMailFailed", values: { message: refusal.message } } };
  }
  if (refuse.is(refusal, "missing_credentials")) {
    const messages = refusal.missing.map((field) => [
      field === "password" ? field : "email",
      { key: `refusal.${field}Missing` },
    ]);
    return Object.fromEntries(messages);
  }
  if (refuse.is(refusal, "bad_client")) {
    const messages: FormErrors["messages"] = {};
    for (const { path, item, cause } of refusal.mistakes) {
      const field = path.findLast((step) => typeof step === "string") ?? "form";
      messages[field] ??=
        item === undefined
          ? { key: "console.badClient", values: { cause } }
          : { key: "client.badItem", values: { item, cause } };
    }
    return messages;
  }
  if (refuseRequest.is(refusal, "bad_field")) {
    return { [refusal.field]: messageAboutField(refusal) };
  }
  return undefined;
}

function messageAboutField({ field, isMissing, limit }: BadField): Message {
  if (limit) {
    return { key: `refusal.limit.${limit.kind}`, values: { count: limit.count } };
  }
  const key = isMissing ? "refusal.fieldMissing" : "refusal.fieldInvalid";
  return { key: field === "email" ? "refusal.emailInvalid" : key };
}

/** A reason that has no message of its own is told in the sentence that programs get. */
function keyByName(ctx: Context, { reason }: Refusal): MessageKey {
  const key = `refusal.${reason.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())}`;
  return key in ctx.state.site.catalogues.en ? (key as MessageKey) : "refusal.other";
}

function valuesOf(refusal: Refusal): MessageValues {
  if (refuse.is(refusal, "password_too_short")) {
    return { count: refusal.minLength };
  }
  if (refuse.is(refusal, "password_too_long")) {
    return { count: refusal.maxLength };
  }
  if (refuse.is(refusal, "email_domain_refused")) {
    return { domains: refusal.domains.join(", ") };
  }
  return refuseRequest.is(refusal, "wrong_site")
    ? { address: refusal.expected }
    : { message: refusal.message };
}

/** Rounded up, so that a visitor who waits that long gets in. */
function inWords(wait: number, language: Language): string {
  const format = new Intl.RelativeTimeFormat(language);
  return wait > MINUTE
    ? format.format(Math.ceil(wait / MINUTE), "minute")
    : format.format(Math.max(1, Math.ceil(wait / SECOND)), "second");
}
