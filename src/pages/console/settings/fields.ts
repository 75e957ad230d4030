import type { Context } from "../../../http/context.ts";
import { choicesOf, defaultOf, prefixOf, providerOf } from "../../../platform/settings/editable.ts";
import type { ShownSetting } from "../../../platform/settings/stored.ts";
import type { MessageKey } from "../../../ui/messages.ts";
import type { Field } from "../../forms/fields.ts";

// A setting's field has the name of its variable. The schema tells its kind, its choices and its default.

/** What the schema does not tell. A provider's settings are under `provider.` and their last part. */
const LOOKS: Record<string, Partial<Field>> = {
  FOYER_NAME: { isProse: true, isOptional: false },
  FOYER_ACCENT: { type: "color", placeholder: "#0f766e" },
  FOYER_LOGO_URL: { inputmode: "url", placeholder: "https://" },
  FOYER_SUPPORT_CONTACT: { heading: "settings.links", placeholder: "help@example.com" },
  FOYER_PRIVACY_URL: { inputmode: "url", placeholder: "https://" },
  FOYER_TERMS_URL: { inputmode: "url", placeholder: "https://" },
  SMTP_URL: { placeholder: "smtp://user@mail.example.com:587", isOptional: false },
  FOYER_MAIL_FROM: { placeholder: "Shop <login@shop.example>", isOptional: false },
  FOYER_SMTP_OAUTH_TENANT: { fold: "settings.microsoft365" },
  FOYER_SMTP_OAUTH_CLIENT_ID: { fold: "settings.microsoft365" },
  FOYER_SMTP_OAUTH_CLIENT_SECRET: { fold: "settings.microsoft365" },
  FOYER_SIGNUP_DOMAINS: { placeholder: "example.com, example.org" },
  FOYER_PASSWORD_MIN_LENGTH: { type: "number", heading: "settings.passwords", isOptional: false },
  FOYER_RECAPTCHA_SITE_KEY: { fold: "settings.recaptcha" },
  FOYER_RECAPTCHA_SECRET: { fold: "settings.recaptcha" },
  FOYER_EMAIL_CODE: { heading: "settings.ownMethods" },
  FOYER_TRUST_DEVICE_DAYS: { type: "number", isOptional: false },
  FOYER_GITHUB_ISSUER: { fold: "settings.gitHubEnterprise" },
  FOYER_GITHUB_PROFILE_URL: { fold: "settings.gitHubEnterprise" },
  "provider.ISSUER": { placeholder: "https://sso.example.com", isOptional: false },
  "provider.CLIENT_ID": { isOptional: false },
  "provider.CLIENT_SECRET": { isOptional: false },
  "provider.TEAM_ID": { isOptional: false },
  "provider.KEY_ID": { isOptional: false },
  "provider.PRIVATE_KEY": { isOptional: false },
  "provider.TENANT": { isOptional: false },
  "provider.LABEL": { isProse: true },
  "provider.SCOPES": { fold: "settings.more", placeholder: "openid email profile" },
  "provider.DOMAINS": { fold: "settings.more" },
  "provider.GROUPS_CLAIM": { fold: "settings.more" },
};

function topicOf(name: string): string {
  const provider = providerOf(name);
  return provider && !(name in LOOKS) ? name.replace(prefixOf(provider), "provider.") : name;
}

function wordsFor(ctx: Context, name: string, part = ""): string | undefined {
  return ctx.state.site.catalogues.en[`setting.${topicOf(name)}${part}` as MessageKey];
}

export function isSwitch(name: string): boolean {
  return choicesOf(name)?.join() === "on,off";
}

export function toField(ctx: Context, { name, source, isSecret, lockedBy }: ShownSetting): Field {
  const label = `setting.${topicOf(name)}` as MessageKey;
  const options = choicesOf(name)?.map((value) => ({
    value,
    label: wordsFor(ctx, name, `.${value}`) ?? value,
    hint: wordsFor(ctx, name, `.${value}.hint`),
  }));
  const kind: Partial<Field> = isSecret
    ? // Or a browser fills in the administrator's own password.
      { type: "password", autocomplete: "new-password", isSet: source !== "default" }
    : isSwitch(name)
      ? { type: "checkbox" }
      : { ...(options && { type: "radios", options }), placeholder: defaultOf(name) };
  const hintText = wordsFor(ctx, name, ".hint");
  return { name, label, hintText, isOptional: true, ...kind, ...LOOKS[topicOf(name)], lockedBy };
}

/** What the field opens with. A box is checked by any text. */
export function toTyped({ name, value = "" }: ShownSetting): string {
  return isSwitch(name) && value === "off" ? "" : value;
}

/** Puts the fields' labels in the place of those variables, where a message names them. */
export function withLabels(ctx: Context, message: string, names: string[]): string {
  return message.replace(/(?<!environment sets )\b(?:FOYER|SMTP)_[\w-]*\w/g, (name) =>
    names.includes(name) ? `“${wordsFor(ctx, name)}”` : name,
  );
}

/** For a message that stands at the field of `own`. */
export function inFormsWords(ctx: Context, message: string, own: string, names: string[]): string {
  const sentence = message.startsWith(`${own} `) ? `This${message.slice(own.length)}` : message;
  return withLabels(ctx, sentence, names).replace(/^./, (first) => first.toUpperCase());
}
