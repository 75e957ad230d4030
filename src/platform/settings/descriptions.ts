import type { openIdProviderSchema, SettingName } from "./schema.ts";

// What each setting in `schema.ts` means. `npm run docs` writes docs/reference/settings.md from this,
// in this order, and takes defaults and accepted values from the schema. The server never loads it.

/** Markdown, with links that start from docs/reference. `unset` is for a default that is no fixed value. */
export type Description = string | { text: string; unset: string };

const common = {
  FOYER_URL: {
    text: "The URL at which users reach Foyer. Foyer builds every link from it, and it may include a path. A loopback host such as `localhost` turns on local mode, which serves the demo app.",
    unset: "`http://localhost:PORT`",
  },
  PORT: "The port that Foyer listens on. The option `--port` overrides it.",
  HOST: "The IP address that Foyer listens on. Use `0.0.0.0` to accept connections from other machines.",
  FOYER_TRUST_PROXY:
    "The number of [reverse proxies](../guides/tls-proxy.md) in front of Foyer. With `0`, Foyer ignores forwarding headers such as `X-Forwarded-For`.",
  FOYER_SECRET: {
    text: "Encrypts the secrets in the database. Required with `DATABASE_URL`. Back it up, because Foyer cannot open the database without it.",
    unset: "Generated in the data folder",
  },
  DATABASE_URL: { text: "The [PostgreSQL](databases.md#postgresql) database.", unset: "SQLite" },
  SMTP_URL: {
    text: "The [mail server](../guides/mail.md). Outside local mode it is required, here or in the console.",
    unset: "The local mailbox",
  },
  FOYER_MAIL_FROM: "The sender of Foyer's mails. Required with `SMTP_URL` outside local mode.",
  FOYER_NAME: "The name on Foyer's own pages and mails.",
  FOYER_STRICT: "Turns on the tighter security rules of [strict mode](strict-mode.md).",
};

const signUp = {
  FOYER_SIGNUP:
    "[Who may sign up](../guides/who-may-join.md): anyone, only people with an invite, or nobody.",
  FOYER_SIGNUP_DOMAINS: {
    text: "Limits sign-up to email addresses at [these domains](../guides/who-may-join.md#only-your-domains). It also makes verification required, and turns guests off.",
    unset: "Any domain",
  },
  FOYER_EMAIL_VERIFICATION:
    "With `send`, a new user gets a [verification mail](account-mails.md#verification) and can sign in at once. With `required`, they have to confirm it first. With `off`, Foyer sends none at sign-up.",
  FOYER_GUESTS:
    "With `off`, only administrators can create [anonymous accounts](entrecode-api.md#api-tokens). Existing ones keep their tokens.",
  FOYER_TERMS_URL:
    "Your terms of use. Every page links to them, and users have to [accept them](../guides/who-may-join.md#terms-and-privacy).",
  FOYER_TERMS_VERSION:
    "The version of your terms. When you change it, everyone has to accept them again. Requires `FOYER_TERMS_URL`.",
  FOYER_PRIVACY_URL: "Your privacy policy. Every page links to it.",
  FOYER_RECAPTCHA_SITE_KEY:
    "The site key of a reCAPTCHA v2 checkbox. Users then have to solve a captcha to sign up with a password or to set their first password. If Google does not answer within 5 seconds, Foyer refuses the request.",
  FOYER_RECAPTCHA_SECRET: "The secret key for the reCAPTCHA. Set both keys or neither.",
};

const signIn = {
  FOYER_EMAIL_CODE:
    "Lets users sign in and sign up with a [mailed code](../guides/sign-in-methods.md#mailed-codes).",
  FOYER_PASSKEY_OFFER:
    "Offers to create a [passkey](../guides/sign-in-methods.md#passkeys) after a user signs in with a password.",
  FOYER_TRUST_DEVICE_DAYS:
    "For how many days a [trusted browser](../guides/second-factor.md#trusted-browsers) skips the second factor. With `0`, no browser is trusted.",
  FOYER_NEW_DEVICE_MAIL:
    "Sends users a mail when they sign in from a [new browser](account-mails.md#new-browser).",
  FOYER_SESSION_LIFETIME:
    "How long a browser stays [signed in at Foyer](hosted-pages.md#session). An app's tokens follow its client's `tokenLifetime` instead.",
  FOYER_SESSION_IDLE: "How long a session at Foyer may go unused before it ends.",
  FOYER_RATE_LIMIT:
    "`off` removes the rate limits per IP address. The [throttling of wrong guesses](accounts.md#throttling), the limit on wrong client secrets and the limit on mails per recipient still apply.",
};

const passwords = {
  FOYER_PASSWORD_MIN_LENGTH: "The minimum length of a new password.",
  FOYER_PASSWORD_BLOCKLIST: "Refuses common passwords.",
  FOYER_BREACHED_PASSWORDS:
    "Refuses passwords that are [known from data breaches](accounts.md#breached-passwords).",
  FOYER_BREACHED_PASSWORDS_URL:
    "The Pwned Passwords service to ask. A mirror has to answer at `/range/` under this URL.",
  FOYER_OLD_LOGIN_URL:
    "The JSON login endpoint of [your previous server](../guides/old-login.md). Foyer asks it to check the passwords of accounts that were imported without a hash.",
  FOYER_ARGON2_MEMORY: "The memory cost of an Argon2 password hash, in KiB.",
  FOYER_ARGON2_ITERATIONS: "The number of passes of an Argon2 password hash.",
  FOYER_HASH_THREADS:
    "How many passwords one node hashes at once. Each thread uses `FOYER_ARGON2_MEMORY` of memory.",
  FOYER_HASH_QUEUE:
    "How many passwords may wait to be hashed on one node. Further requests get status 503.",
};

const branding = {
  FOYER_LOGO_URL: { text: "The logo on Foyer's own pages and mails.", unset: "Foyer's icon" },
  FOYER_ACCENT: "The colour of buttons and links.",
  FOYER_SUPPORT_CONTACT: "Where users can get help. It appears at the foot of every page and mail.",
  FOYER_THEME_DIR:
    "A folder with a [theme](themes.md), whose templates, styles and messages override the built-in ones.",
};

const apps = {
  FOYER_CLIENTS: {
    text: "The path of the [clients file](clients-file.md).",
    unset: "`clients.json`",
  },
  FOYER_CLIENT_REGISTRATION:
    "With `open`, any app may [register itself as a third party](../guides/mcp-server.md), as MCP clients do.",
  FOYER_TOKEN_ISSUER: "The `iss` claim in the tokens of the redirect flow.",
  FOYER_APIS: "Which [login APIs](login-apis.md) Foyer serves besides the entrecode API.",
  FOYER_WEBHOOK_URLS: "The URLs to which Foyer sends [webhooks](../guides/webhooks.md).",
  FOYER_WEBHOOK_SECRET: "Signs the webhooks to `FOYER_WEBHOOK_URLS`, and is required with them.",
};

const mail = {
  FOYER_SMTP_PASSWORD:
    "The password for the user in `SMTP_URL`, if the URL does not include one. Write it as it is, without percent-encoding.",
  FOYER_MAIL_REQUIRED:
    "With `off`, Foyer starts outside local mode without a mail server, so that you can set one in the console. Mail waits in the outbox until you do.",
  FOYER_SMTP_CA_FILE: {
    text: "A file with the certificates of the [private certificate authority](../guides/mail.md#a-private-authority) that signed the mail server's certificate.",
    unset: "The public authorities",
  },
  FOYER_SMTP_OAUTH_TENANT:
    "Your tenant, for sending through [Microsoft 365](../guides/mail.md#microsoft-365) with OAuth instead of a password.",
  FOYER_SMTP_OAUTH_CLIENT_ID: "The ID of the app registration that sends through Microsoft 365.",
  FOYER_SMTP_OAUTH_CLIENT_SECRET: "The client secret of that app registration.",
};

const providers = {
  FOYER_GOOGLE_CLIENT_ID: "Turns on sign-in with [Google](../guides/providers.md#google).",
  FOYER_GOOGLE_CLIENT_SECRET: "The client secret from Google.",
  FOYER_FACEBOOK_CLIENT_ID: "Turns on sign-in with [Facebook](../guides/providers.md#facebook).",
  FOYER_FACEBOOK_CLIENT_SECRET: "The app secret from Facebook.",
  FOYER_FACEBOOK_GRAPH_VERSION: "The version of Facebook's Graph API that Foyer calls.",
  FOYER_GITHUB_CLIENT_ID: "Turns on sign-in with [GitHub](../guides/providers.md#github).",
  FOYER_GITHUB_CLIENT_SECRET: "The client secret from GitHub.",
  FOYER_GITHUB_ISSUER: {
    text: "For GitHub Enterprise Server, `https://HOST/login/oauth`. Requires `FOYER_GITHUB_PROFILE_URL`.",
    unset: "GitHub's",
  },
  FOYER_GITHUB_PROFILE_URL: {
    text: "For GitHub Enterprise Server, `https://HOST/api/v3/user`.",
    unset: "GitHub's",
  },
  FOYER_MICROSOFT_CLIENT_ID: "Turns on sign-in with [Microsoft](../guides/providers.md#microsoft).",
  FOYER_MICROSOFT_CLIENT_SECRET: "The client secret from Microsoft.",
  FOYER_MICROSOFT_TENANT: "Which Microsoft accounts can sign in.",
  FOYER_MICROSOFT_DOMAINS:
    "Works like `_DOMAINS` of an [OpenID provider](#openid-providers). Requires your own tenant in `FOYER_MICROSOFT_TENANT`.",
  FOYER_MICROSOFT_GROUPS_CLAIM:
    "Works like `_GROUPS_CLAIM` of an [OpenID provider](#openid-providers). Requires your own tenant in `FOYER_MICROSOFT_TENANT`.",
  FOYER_APPLE_CLIENT_ID:
    "Your Services ID. Turns on sign-in with [Apple](../guides/providers.md#apple), which also requires the team ID, the key ID and the private key.",
  FOYER_APPLE_TEAM_ID: "The ID of your Apple developer team.",
  FOYER_APPLE_KEY_ID: "The ID of the private key from Apple.",
  FOYER_APPLE_PRIVATE_KEY:
    "The contents of Apple's `.p8` key file, with `\\n` for its line breaks.",
  FOYER_APPLE_PRIVATE_KEY_FILE:
    "The path of Apple's `.p8` key file. Set this or `FOYER_APPLE_PRIVATE_KEY`, but not both.",
};

const storage = {
  FOYER_DATA_DIR:
    "The folder for the SQLite database and the generated secret. Only its owner can read it.",
  FOYER_DB_POOL: "The maximum number of connections that one process opens to PostgreSQL.",
  FOYER_PREVIOUS_SECRET:
    "The old value of `FOYER_SECRET`, while you [change the secret](../guides/keys-and-secrets.md#changing-the-secret).",
};

const monitoring = {
  FOYER_LOG_LEVEL: "How much Foyer logs. The log is text on a terminal, and JSON lines elsewhere.",
  FOYER_METRICS_TOKEN:
    "Turns on [`/metrics`](../guides/monitoring.md) for requests that send this Bearer token.",
  FOYER_AUDIT_DAYS: "For how many days the [audit log](audit-log.md) keeps an event.",
};

const endpoints = {
  FOYER_GOOGLE_AUTHORIZATION_URL: "Google's authorization endpoint.",
  FOYER_GOOGLE_TOKEN_URL: "Google's token endpoint.",
  FOYER_GOOGLE_PROFILE_URL: "Google's userinfo endpoint.",
  FOYER_FACEBOOK_AUTHORIZATION_URL: "Facebook's authorization endpoint.",
  FOYER_FACEBOOK_TOKEN_URL: "Facebook's token endpoint.",
  FOYER_FACEBOOK_PROFILE_URL: "Facebook's profile endpoint.",
  FOYER_GITHUB_AUTHORIZATION_URL: "GitHub's authorization endpoint, normally under its issuer.",
  FOYER_GITHUB_TOKEN_URL: "GitHub's token endpoint, normally under its issuer.",
  FOYER_MICROSOFT_ISSUER:
    "Microsoft's issuer, normally `https://login.microsoftonline.com/TENANT/v2.0`.",
  FOYER_APPLE_ISSUER: "Apple's issuer.",
  FOYER_RECAPTCHA_VERIFY_URL: "Google's endpoint for checking a reCAPTCHA response.",
  FOYER_SMTP_OAUTH_TOKEN_URL:
    "The token endpoint for sending through Microsoft 365. With it, `FOYER_SMTP_OAUTH_TENANT` is not needed.",
  FOYER_SMTP_OAUTH_SCOPE: "The scope that Foyer requests for sending through Microsoft 365.",
};

/** By the table of the manual. A test fails unless each setting is in exactly one. */
export const SETTING_GROUPS: Record<string, Partial<Record<SettingName, Description>>> = {
  common,
  signUp,
  signIn,
  passwords,
  branding,
  apps,
  mail,
  providers,
  storage,
  monitoring,
  endpoints,
};

/** By what follows `FOYER_OIDC_<NAME>_`. */
export const OPENID_PROVIDER: Record<keyof typeof openIdProviderSchema.shape, Description> = {
  ISSUER: "The provider's issuer URL, without `/.well-known/openid-configuration`.",
  CLIENT_ID: "Foyer's client ID at the provider.",
  CLIENT_SECRET: "Foyer's client secret at the provider.",
  LABEL: {
    text: "The provider's name on its sign-in button and on the account page.",
    unset: "`<NAME>`, capitalised",
  },
  SCOPES: "The scopes that Foyer requests. It always includes `openid`.",
  DOMAINS:
    "The email domains for which Foyer trusts the provider to say who owns an address. Only for these domains can a first sign-in be [linked to an existing account](../guides/providers.md#how-foyer-matches-accounts).",
  GROUPS_CLAIM:
    "The claim from which Foyer [updates the user's group memberships](../guides/providers.md#groups-from-a-provider).",
};
