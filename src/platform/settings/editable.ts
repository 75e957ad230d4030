import * as z from "zod";
import { toEnvLine } from "./env-file.ts";
import { splitPassword } from "./mail-settings.ts";
import { splitOpenIdSetting } from "./openid-settings.ts";
import { BUILT_IN_PROVIDERS, PROVIDER_ID, type Provider } from "./provider-names.ts";
import { openIdProviderSchema, type SettingName, settingsSchema } from "./schema.ts";

// Which settings the console and the admin API may store. A stored value is the text that the variable
// of that name would hold, so types, defaults and messages all come from the one schema. What names a
// file, or where a provider's secret is sent for a test, stays with the environment.

/** By the console's page, in its order. */
export const SECTIONS = {
  branding: [
    "FOYER_NAME",
    "FOYER_ACCENT",
    "FOYER_LOGO_URL",
    "FOYER_SUPPORT_CONTACT",
    "FOYER_PRIVACY_URL",
    "FOYER_TERMS_URL",
    "FOYER_TERMS_VERSION",
  ],
  mail: [
    "SMTP_URL",
    "FOYER_SMTP_PASSWORD",
    "FOYER_MAIL_FROM",
    "FOYER_NEW_DEVICE_MAIL",
    "FOYER_SMTP_OAUTH_TENANT",
    "FOYER_SMTP_OAUTH_CLIENT_ID",
    "FOYER_SMTP_OAUTH_CLIENT_SECRET",
  ],
  "sign-up": [
    "FOYER_SIGNUP",
    "FOYER_SIGNUP_DOMAINS",
    "FOYER_EMAIL_VERIFICATION",
    "FOYER_GUESTS",
    "FOYER_PASSWORD_MIN_LENGTH",
    "FOYER_PASSWORD_BLOCKLIST",
    "FOYER_BREACHED_PASSWORDS",
    "FOYER_RECAPTCHA_SITE_KEY",
    "FOYER_RECAPTCHA_SECRET",
  ],
  methods: ["FOYER_EMAIL_CODE", "FOYER_PASSKEY_OFFER", "FOYER_TRUST_DEVICE_DAYS"],
} satisfies Record<string, SettingName[]>;

export type Section = keyof typeof SECTIONS;

const CREDENTIALS = ["CLIENT_ID", "CLIENT_SECRET"];

/** What follows the provider's prefix. */
const PROVIDER_KEYS = new Map<Provider, string[]>([
  ["google", CREDENTIALS],
  ["facebook", CREDENTIALS],
  ["github", [...CREDENTIALS, "ISSUER", "PROFILE_URL"]],
  ["microsoft", [...CREDENTIALS, "TENANT", "DOMAINS", "GROUPS_CLAIM"]],
  ["apple", ["CLIENT_ID", "TEAM_ID", "KEY_ID", "PRIVATE_KEY"]],
]);

export function prefixOf(provider: Provider): string {
  return `FOYER_${BUILT_IN_PROVIDERS.has(provider) ? "" : "OIDC_"}${provider.toUpperCase()}_`;
}

function keysOf(provider: Provider): string[] {
  return PROVIDER_KEYS.get(provider) ?? Object.keys(openIdProviderSchema.shape);
}

export function settingsOf(provider: Provider): string[] {
  return keysOf(provider).map((key) => prefixOf(provider) + key);
}

/** The provider that an editable setting belongs to, if any. */
export function providerOf(name: string): Provider | undefined {
  const id = (splitOpenIdSetting(name)?.name ?? name.split("_")[1] ?? "").toLowerCase();
  return PROVIDER_ID.test(id) && settingsOf(id).includes(name) ? id : undefined;
}

export function isEditable(name: string): boolean {
  return Object.values<string[]>(SECTIONS).flat().includes(name) || providerOf(name) !== undefined;
}

/** Every editable setting, with those of the OpenID providers that `names` belong to. */
export function editableSettings(names: string[]): string[] {
  const named = names.flatMap((name) => providerOf(name) ?? []).sort();
  const providers = new Set([...BUILT_IN_PROVIDERS.keys(), ...named]);
  return [...Object.values(SECTIONS).flat(), ...[...providers].flatMap(settingsOf)];
}

export function isSecret(name: string): boolean {
  return /_(?:SECRET|PASSWORD|PRIVATE_KEY)$/.test(name);
}

/** The settings that say where a secret, or a token that is got with it, is sent. */
export function destinationsOf(secret: string): string[] {
  const provider = providerOf(secret);
  if (provider === undefined) {
    return secret.startsWith("FOYER_SMTP_") ? ["SMTP_URL"] : [];
  }
  return settingsOf(provider).filter((name) => /_(?:ISSUER|PROFILE_URL)$/.test(name));
}

const UNITS = [
  /^FOYER_SMTP_OAUTH_/,
  /^(?:SMTP_URL|FOYER_SMTP_PASSWORD|FOYER_MAIL_FROM)$/,
  /^FOYER_RECAPTCHA_/,
  /^FOYER_TERMS_/,
];

/** The editable settings that make sense only together with this one, and itself. */
export function unitOf(name: string): string[] {
  const provider = providerOf(name);
  const unit = UNITS.find((pattern) => pattern.test(name));
  if (provider !== undefined) {
    return settingsOf(provider);
  }
  return unit ? editableSettings([]).filter((other) => unit.test(other)) : [name];
}

/** Whether it makes Foyer use an account at some other service. */
export function isForOutsideService(name: string): boolean {
  return providerOf(name) !== undefined || /^(?:FOYER_)?(?:SMTP|RECAPTCHA)_/.test(name);
}

function schemaOf(name: string): z.ZodType {
  const key = splitOpenIdSetting(name)?.key;
  return key ? openIdProviderSchema.shape[key] : settingsSchema.shape[name as SettingName];
}

/** As it would be written. */
export function defaultOf(name: string): string | undefined {
  const { data } = schemaOf(name).safeParse(undefined);
  return typeof data === "boolean" ? (data ? "on" : "off") : data?.toString();
}

/** The words that a setting takes, if it takes only a few. */
export function choicesOf(name: string): string[] | undefined {
  const choicesIn = (schema: unknown): string[] | undefined => {
    if (schema instanceof z.ZodDefault) {
      return choicesIn(schema.unwrap());
    }
    if (schema instanceof z.ZodPipe) {
      return choicesIn(schema.out) ?? choicesIn(schema.in);
    }
    return schema instanceof z.ZodEnum ? schema.options.map(String) : undefined;
  };
  return choicesIn(schemaOf(name));
}

const MAX_VALUE_LENGTH = 2000;

/** nodemailer takes any option from the URL, and with `sendmail` it would run a program. */
const SMTP_OPTIONS = ["name", "pool", "requireTLS", "ignoreTLS", "tls.servername"];

/** Why a value cannot be stored, to follow the setting's name. It never repeats the value. */
export function faultOf(name: string, value: string): string | undefined {
  if (value.length > MAX_VALUE_LENGTH) {
    return `may have at most ${MAX_VALUE_LENGTH} characters`;
  }
  if (/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/u.test(value)) {
    return "must be one line, without control characters";
  }
  const [issue] = schemaOf(name).safeParse(value).error?.issues ?? [];
  if (issue) {
    return issue.message;
  }
  if (name === "SMTP_URL") {
    const options = [...new URL(value).searchParams.keys()];
    if (splitPassword(value).password || options.some((one) => !SMTP_OPTIONS.includes(one))) {
      return `takes only the options ${SMTP_OPTIONS.join(", ")} here; set it in the environment for others`;
    }
  }
  return isSecret(name) || toEnvLine(name, value)
    ? undefined
    : "cannot be written in .env; leave out its quotes or its #";
}
