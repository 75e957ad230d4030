import { domainToASCII } from "node:url";
import * as z from "zod";
import { DAY, HOUR, MINUTE, SECOND } from "../clock.ts";
import { isPrivateEndpoint, parseWebUrl } from "./public-url.ts";

function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const error = `must be a whole number from ${min} to ${max}`;
  const inRange = z.number().min(min, error).max(max, error);
  return z.string().regex(/^\d+$/, error).transform(Number).pipe(inRange);
}

function oneOf<const Word extends string>(...words: Word[]): z.ZodType<Word, string> {
  return z
    .string()
    .toLowerCase()
    .pipe(z.enum(words, `must be one of ${words.join(", ")}`));
}

function isBaseUrl(text: string): boolean {
  // The path also goes into cookies, where `;` would end it.
  return parseWebUrl(text) !== undefined && !/[?#;]/.test(text);
}

function isSmtpUrl(text: string): boolean {
  const url = /^smtps?:\/\//.test(text) ? URL.parse(text) : null;
  // In `user:12#34@host` the user would pass for the host, and the password's start for its port.
  const afterHost = url ? [url.pathname, url.hash, ...url.searchParams.keys()] : [];
  return Boolean(url?.hostname) && !afterHost.join().includes("@");
}

function isContact(text: string): boolean {
  return (
    parseWebUrl(text) !== undefined || (z.regexes.idnEmail.test(text) && !/[<>:,;]/.test(text))
  );
}

export const POSTGRES_URL: RegExp = /^postgres(ql)?:\/\//;

const SENDER = /^(?:(?:".*"\s*|[^<>\r\n]*)<[^\s<>@]+@[^\s<>@]+>|[^\s<>@]+@[^\s<>@]+)$/;

const JSON_APIS = ["auth1", "swiftarr", "gorb", "signal"] as const;

const NO_API = `must be a comma-separated list of any of ${JSON_APIS.join(", ")}, or none`;
const apiList = z
  .string()
  .transform((list) =>
    list
      .toLowerCase()
      .split(/[\s,]+/)
      .filter((name) => name && name !== "none"),
  )
  .pipe(z.array(z.enum(JSON_APIS, NO_API)));

const urlList = z
  .string()
  .transform((list) => list.split(/\s+|,(?=\s|https?:|$)/i).filter(Boolean))
  .refine(
    (urls) => urls.every(parseWebUrl),
    "must be a comma-separated list of http or https URLs without a user or password",
  );

/** Standard Webhooks: 24 to 64 bytes. */
const WEBHOOK_SECRET = /^whsec_(?:[A-Za-z\d+/]{4}){8,21}(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/;

/** Base64 that ends in spare bits other than 0 is not what an encoder wrote, and cannot sign. */
function isWebhookSecret(text: string): boolean {
  const key = text.replace("whsec_", "");
  return WEBHOOK_SECRET.test(text) && Buffer.from(key, "base64").toString("base64") === key;
}

const UNITS: Record<string, number> = { "": SECOND, s: SECOND, m: MINUTE, h: HOUR, d: DAY };
const NO_DURATION =
  "must be a duration from 1s to 400d, like 30m, 12h or 7d, or a number of seconds";

/** In milliseconds. Browsers keep no cookie for more than 400 days. */
const duration = z
  .string()
  .transform((text) => {
    const [, count, unit = ""] = /^(\d+) ?([smhd]?)$/.exec(text.toLowerCase()) ?? [];
    return Number(count ?? 0) * (UNITS[unit] ?? 0);
  })
  .refine((time) => time >= SECOND && time <= 400 * DAY, NO_DURATION);

const NO_DOMAINS = "must be a comma-separated list of domains like example.com, without wildcards";

/** Each as the key of an address has it: in lower case and punycode. */
const domainList = z
  .string()
  .transform((list) => list.split(/[\s,;]+/).filter(Boolean))
  // Converting takes quadratic time, and DNS has room for 253 characters.
  .refine((names) => names.every(({ length }) => length <= 254), { error: NO_DOMAINS, abort: true })
  .transform((names) => names.map((name) => domainToASCII(name.replace(/^@/, ""))))
  .pipe(z.array(z.string().regex(/^[a-z\d-]+(?:\.[a-z\d-]+)+$/, NO_DOMAINS)).min(1, NO_DOMAINS));

const anyText = z.string().optional();
const endpoint = z.string().refine(parseWebUrl, "must be an http or https URL").optional();
const onOrOff = oneOf("on", "off").transform((word) => word === "on");

const NO_PRIVATE_ENDPOINT = "must be an https URL, or an http URL on localhost";
const providerUrl = z.string().refine(isPrivateEndpoint, NO_PRIVATE_ENDPOINT).optional();

const required = z.string("is required for each OpenID provider");
const issuer = required
  .refine(isPrivateEndpoint, NO_PRIVATE_ENDPOINT)
  .refine(
    (url) => !/[?#]|\/\.well-known\//.test(url),
    "must be the issuer URL alone, without a query and without /.well-known/openid-configuration",
  );
const builtInIssuer = issuer.transform((url) => url.replace(/\/$/, "")).optional();

const words = z.string().transform((list) => list.split(/[\s,]+/).filter(Boolean));

/** The settings of one OpenID provider, by what follows `FOYER_OIDC_<NAME>_`. */
export const openIdProviderSchema = z.object({
  ISSUER: issuer,
  CLIENT_ID: required,
  CLIENT_SECRET: required,
  LABEL: z
    .string()
    .regex(/^\P{Cc}{1,60}$/u, "must be one line of at most 60 characters")
    .optional(),
  SCOPES: words.optional(),
  GROUPS_CLAIM: anyText,
  DOMAINS: domainList.optional(),
});

export const DEFAULT_NAME = "Foyer";

/**
 * Every setting, by the name that an operator types; `descriptions.ts` says what each one means. No
 * message may repeat a value. The manual prints each message as the setting's accepted values.
 */
export const settingsSchema = z.object({
  PORT: wholeNumber(1, 65535).default(3000),
  HOST: z.string().default("127.0.0.1"),
  FOYER_URL: z
    .string()
    .refine(isBaseUrl, "must be an http or https URL with no query, like https://id.example.com")
    .optional(),
  FOYER_TRUST_PROXY: wholeNumber(0, 10).default(0),

  DATABASE_URL: z
    .string()
    .regex(POSTGRES_URL, "must start with postgres://; leave it unset for SQLite")
    .optional(),
  FOYER_DB_POOL: wholeNumber(1, 1000).default(10),
  FOYER_DATA_DIR: z.string().default("data"),
  FOYER_SECRET: z
    .string()
    .min(16, "must have at least 16 characters; generate one with: openssl rand -base64 32")
    .optional(),

  FOYER_PREVIOUS_SECRET: anyText,

  FOYER_CLIENTS: anyText,
  FOYER_CLIENT_REGISTRATION: oneOf("off", "open").default("off"),
  FOYER_TOKEN_ISSUER: z.string().default("entrecode"),

  FOYER_APIS: apiList.default([...JSON_APIS]),

  SMTP_URL: z
    .string()
    .refine(
      isSmtpUrl,
      "must look like smtp://user:password@host:587, with any @ : / # ? % in the user or password percent-encoded",
    )
    .optional(),
  FOYER_SMTP_PASSWORD: anyText,
  FOYER_MAIL_REQUIRED: onOrOff.default(true),
  FOYER_MAIL_FROM: z
    .string()
    .regex(SENDER, "must be an email address with an optional name, like Shop <login@shop.example>")
    .optional(),
  FOYER_SMTP_CA_FILE: anyText,
  FOYER_SMTP_OAUTH_TENANT: z
    .string()
    .regex(
      /^[a-z\d][a-z\d.-]*$/i,
      "must be the tenant's ID or domain, like contoso.onmicrosoft.com",
    )
    .optional(),
  FOYER_SMTP_OAUTH_CLIENT_ID: anyText,
  FOYER_SMTP_OAUTH_CLIENT_SECRET: anyText,
  FOYER_SMTP_OAUTH_TOKEN_URL: z.string().refine(isPrivateEndpoint, NO_PRIVATE_ENDPOINT).optional(),
  FOYER_SMTP_OAUTH_SCOPE: anyText,

  FOYER_GOOGLE_CLIENT_ID: anyText,
  FOYER_GOOGLE_CLIENT_SECRET: anyText,
  FOYER_GOOGLE_AUTHORIZATION_URL: endpoint,
  FOYER_GOOGLE_TOKEN_URL: endpoint,
  FOYER_GOOGLE_PROFILE_URL: endpoint,
  FOYER_FACEBOOK_CLIENT_ID: anyText,
  FOYER_FACEBOOK_CLIENT_SECRET: anyText,
  FOYER_FACEBOOK_AUTHORIZATION_URL: endpoint,
  FOYER_FACEBOOK_TOKEN_URL: endpoint,
  FOYER_FACEBOOK_PROFILE_URL: endpoint,
  FOYER_FACEBOOK_GRAPH_VERSION: z
    .string()
    .regex(/^v\d+\.\d+$/, "must be a version like v25.0")
    .default("v25.0"),
  FOYER_GITHUB_CLIENT_ID: anyText,
  FOYER_GITHUB_CLIENT_SECRET: anyText,
  FOYER_GITHUB_ISSUER: builtInIssuer,
  FOYER_GITHUB_AUTHORIZATION_URL: providerUrl,
  FOYER_GITHUB_TOKEN_URL: providerUrl,
  FOYER_GITHUB_PROFILE_URL: providerUrl,
  FOYER_MICROSOFT_CLIENT_ID: anyText,
  FOYER_MICROSOFT_CLIENT_SECRET: anyText,
  FOYER_MICROSOFT_TENANT: z
    .string()
    .toLowerCase()
    .regex(
      /^(?:common|organizations|consumers|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[a-z\d-]+(?:\.[a-z\d-]+)+)$/,
      "must be the tenant's ID or domain, or one of common, organizations, consumers",
    )
    .default("common"),
  FOYER_MICROSOFT_DOMAINS: domainList.optional(),
  FOYER_MICROSOFT_GROUPS_CLAIM: anyText,
  FOYER_MICROSOFT_ISSUER: builtInIssuer,
  FOYER_APPLE_CLIENT_ID: anyText,
  FOYER_APPLE_TEAM_ID: anyText,
  FOYER_APPLE_KEY_ID: anyText,
  FOYER_APPLE_PRIVATE_KEY: anyText,
  FOYER_APPLE_PRIVATE_KEY_FILE: anyText,
  FOYER_APPLE_ISSUER: builtInIssuer,

  FOYER_RECAPTCHA_SITE_KEY: anyText,
  FOYER_RECAPTCHA_SECRET: anyText,
  FOYER_RECAPTCHA_VERIFY_URL: endpoint,

  FOYER_SIGNUP: oneOf("open", "invite", "closed").default("open"),
  FOYER_SIGNUP_DOMAINS: domainList.optional(),
  FOYER_TERMS_URL: endpoint,
  FOYER_TERMS_VERSION: z
    .string()
    .regex(/^\P{C}{1,64}$/u, "must be one line of at most 64 characters, like 2 or 2026-05-01")
    .optional(),
  FOYER_PRIVACY_URL: endpoint,
  FOYER_EMAIL_CODE: onOrOff.default(false),
  FOYER_PASSKEY_OFFER: onOrOff.default(true),
  FOYER_TRUST_DEVICE_DAYS: wholeNumber(0, 400).default(0),
  FOYER_NEW_DEVICE_MAIL: onOrOff.default(true),
  FOYER_GUESTS: onOrOff.default(true),
  FOYER_STRICT: onOrOff.default(false),
  FOYER_SESSION_IDLE: duration.optional(),
  FOYER_SESSION_LIFETIME: duration.optional(),
  FOYER_EMAIL_VERIFICATION: oneOf("send", "required", "off").default("send"),
  FOYER_PASSWORD_MIN_LENGTH: wholeNumber(4, 128).default(8),
  FOYER_PASSWORD_BLOCKLIST: onOrOff.default(true),
  FOYER_BREACHED_PASSWORDS: onOrOff.default(false),
  FOYER_BREACHED_PASSWORDS_URL: z
    .string()
    .refine(isBaseUrl, "must be an http or https URL with no query")
    .default("https://api.pwnedpasswords.com"),
  FOYER_OLD_LOGIN_URL: z
    .string()
    .refine(isPrivateEndpoint, `${NO_PRIVATE_ENDPOINT}, without a user or password`)
    .optional(),
  FOYER_ARGON2_MEMORY: wholeNumber(19456, 1048576).default(19456),
  FOYER_ARGON2_ITERATIONS: wholeNumber(2, 32).default(2),
  FOYER_HASH_THREADS: wholeNumber(1, 256).optional(),
  FOYER_HASH_QUEUE: wholeNumber(1, 100_000).default(200),
  FOYER_RATE_LIMIT: onOrOff.default(true),

  FOYER_NAME: z
    .string()
    .regex(/^\P{Cc}{1,100}$/u, "must be one line of at most 100 characters")
    .default(DEFAULT_NAME),
  FOYER_LOGO_URL: endpoint,
  FOYER_ACCENT: z
    .string()
    .regex(/^#?(?:[\da-f]{3}){1,2}$/i, 'must be a colour like "#0f766e"')
    .optional(),
  FOYER_SUPPORT_CONTACT: z
    .string()
    .refine(isContact, "must be an email address, or an http or https URL")
    .optional(),
  FOYER_THEME_DIR: anyText,

  FOYER_WEBHOOK_URLS: urlList.optional(),
  FOYER_WEBHOOK_SECRET: z
    .string()
    .refine(
      isWebhookSecret,
      'must be whsec_ followed by 24 to 64 bytes in base64; generate one with: echo "whsec_$(openssl rand -base64 32)"',
    )
    .optional(),

  FOYER_AUDIT_DAYS: wholeNumber(2, 36_500).default(90),
  FOYER_METRICS_TOKEN: z.string().min(16, "must have at least 16 characters").optional(),
  FOYER_LOG_LEVEL: oneOf("debug", "info", "warn", "error", "silent").default("info"),
});

export type SettingValues = z.output<typeof settingsSchema>;

export type SettingName = keyof SettingValues;
