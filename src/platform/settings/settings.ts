import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { DAY } from "../clock.ts";
import { OperatorError } from "../operator-error.ts";
import { packageFile } from "../package-files.ts";
import { type Brand, findThemeFolder, toBrand } from "./brand-settings.ts";
import { type CaptchaSettings, toCaptchaSettings } from "./captcha-settings.ts";
import { readEnvFile, type Variable, type Variables, withPlace } from "./env-file.ts";
import type { JoiningSettings } from "./joining-settings.ts";
import { joiningWarnings, toJoiningSettings } from "./joining-settings.ts";
import { type MailSettings, toMailSettings } from "./mail-settings.ts";
import { isOpenIdSetting, toOpenIdProviders } from "./openid-settings.ts";
import { type Providers, toProviders } from "./provider-settings.ts";
import { type PublicUrl, toPublicUrl } from "./public-url.ts";
import { type SettingValues, settingsSchema } from "./schema.ts";
import { SettingError } from "./setting-error.ts";
import {
  buildFromSources,
  type Ignored,
  NOTHING_STORED,
  type Sources,
  type StoredSettings,
} from "./stored.ts";
import {
  overriddenByStrict,
  type PasswordPolicy,
  type SessionSettings,
  toPasswordPolicy,
  toSessionSettings,
} from "./strict-settings.ts";
import { toWebhookSettings, type WebhookSettings } from "./webhook-settings.ts";

export const MAX_DEFAULT_THREADS = 4;

export type Environment = Readonly<Record<string, string | undefined>>;

export type Storage =
  | { kind: "sqlite"; folder: string; secret: string | undefined }
  | { kind: "postgres"; url: string; secret: string; poolSize: number };

export interface Settings extends EditableSettings {
  port: number;
  host: string;
  url: PublicUrl;
  trustedProxies: number;
  storage: Storage;
  previousSecret: string | undefined;
  clientsFile: string;
  tokenIssuer: string;
  apis: SettingValues["FOYER_APIS"];
  /** Turns on the rules that refuse what an earlier release allowed. */
  isStrict: boolean;
  /** Whether any app may register itself as a third party. */
  isRegistrationOpen: boolean;
  sessions: SessionSettings;
  argon2: { memoryCost: number; timeCost: number; threads: number; maxWaiting: number };
  /** Checks the passwords of accounts that were imported without a hash. Its query may be a secret. */
  oldLoginURL: string | undefined;
  webhooks: WebhookSettings | undefined;
  auditRetention: number;
  metricsToken: string | undefined;
  rateLimit: boolean;
  logLevel: SettingValues["FOYER_LOG_LEVEL"];
  /** What `${NAME}` in the clients file can refer to. */
  variables: Environment;
}

/** The part that the console has a say in, and that can change while a node runs. */
interface EditableSettings extends JoiningSettings {
  captcha: CaptchaSettings | undefined;
  mail: MailSettings;
  providers: Providers;
  allowsEmailCode: boolean;
  /** Whether a sign-in with a password is followed by the offer of a passkey. */
  offersPasskey: boolean;
  /** How long a browser may skip the second factor, in milliseconds. At 0, none may. */
  browserTrust: number;
  mailsNewBrowser: boolean;
  passwordPolicy: PasswordPolicy;
  brand: Brand;
  sources: Sources;
  ignored: Ignored[];
  /** Doubtful choices that do not stop the start. */
  warnings: string[];
}

/**
 * Reads the environment over `.env` in `folder`, and both over what is stored. Throws an OperatorError
 * naming a wrong one.
 */
export function loadSettings(
  given: Environment,
  folder: string,
  stored: StoredSettings = NOTHING_STORED,
): Settings {
  const environment = collectVariables(given, resolve(folder, ".env"));
  const values = validate(environment);
  const url = toPublicUrl(values.FOYER_URL ?? `http://localhost:${values.PORT}`);
  const storage = chooseStorage(values, folder);
  const mayLackMail = url.isLocal || !values.FOYER_MAIL_REQUIRED || stored.values.has("SMTP_URL");
  if (!mayLackMail && values.SMTP_URL === undefined) {
    throw new SettingError(
      "SMTP_URL",
      "SMTP_URL is required when FOYER_URL is not a loopback address; to set it in the console, start with FOYER_MAIL_REQUIRED=off",
    );
  }

  return {
    port: values.PORT,
    host: values.HOST,
    url,
    trustedProxies: values.FOYER_TRUST_PROXY,
    storage,
    previousSecret: values.FOYER_PREVIOUS_SECRET,
    clientsFile: chooseClientsFile(values, folder),
    tokenIssuer: values.FOYER_TOKEN_ISSUER,
    apis: values.FOYER_APIS,
    ...toEditable({ environment, folder, stored }, url, findThemeFolder(values, folder)),
    isStrict: values.FOYER_STRICT,
    isRegistrationOpen: values.FOYER_CLIENT_REGISTRATION === "open",
    sessions: toSessionSettings(values),
    argon2: {
      memoryCost: values.FOYER_ARGON2_MEMORY,
      timeCost: values.FOYER_ARGON2_ITERATIONS,
      threads: values.FOYER_HASH_THREADS ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS),
      maxWaiting: values.FOYER_HASH_QUEUE,
    },
    oldLoginURL: values.FOYER_OLD_LOGIN_URL,
    webhooks: toWebhookSettings(values),
    auditRetention: values.FOYER_AUDIT_DAYS * DAY,
    metricsToken: values.FOYER_METRICS_TOKEN,
    rateLimit: values.FOYER_RATE_LIMIT,
    logLevel: values.FOYER_LOG_LEVEL,
    variables: { ...textsOf(environment), FOYER_URL: url.base },
  };
}

/** Only where the database is, for when the rest is not valid without what that holds. */
export function loadStorage(
  given: Environment,
  folder: string,
): Pick<Settings, "storage" | "previousSecret"> {
  const values = validate(collectVariables(given, resolve(folder, ".env")));
  return { storage: chooseStorage(values, folder), previousSecret: values.FOYER_PREVIOUS_SECRET };
}

/** The same environment over another version of what is stored. */
export function withStored(settings: Settings, stored: StoredSettings): Settings {
  const { sources, url, brand } = settings;
  return { ...settings, ...toEditable({ ...sources, stored }, url, brand.themeFolder) };
}

function toEditable(
  sources: Sources,
  url: PublicUrl,
  themeFolder: string | undefined,
): EditableSettings {
  const { environment, folder, stored } = sources;
  const { built, ignored } = buildFromSources(sources, (variables) => {
    const values = validate(variables);
    return {
      captcha: toCaptchaSettings(values),
      mail: toMailSettings(values, url, folder),
      providers: toProviders(values, toOpenIdProviders(variables), folder),
      ...toJoiningSettings(values),
      allowsEmailCode: values.FOYER_EMAIL_CODE,
      offersPasskey: values.FOYER_PASSKEY_OFFER,
      browserTrust: values.FOYER_TRUST_DEVICE_DAYS * DAY,
      mailsNewBrowser: values.FOYER_NEW_DEVICE_MAIL,
      passwordPolicy: toPasswordPolicy(values),
      brand: toBrand(values, url, { logo: stored.logo, themeFolder }),
      warnings: [
        ...misspeltNames(environment),
        ...deploymentWarnings(values, url),
        ...overriddenByStrict(values),
        ...joiningWarnings(values),
      ],
    };
  });
  // The defaults would let anyone in.
  const isRuleLost = ignored.some(({ setting }) => setting.startsWith("FOYER_SIGNUP"));
  const warnings = [
    ...built.warnings,
    ...ignored.map(({ message }) => `A setting from the console is not used: ${message}`),
    isRuleLost && "Sign-up is closed until its rules are saved again in the console",
    !url.isLocal &&
      !built.mail.smtp &&
      "No mail server is set, so all mail waits; set one in the console",
  ].filter((warning) => warning !== false);
  return { ...built, ...(isRuleLost && { signUp: "closed" }), sources, ignored, warnings };
}

function textsOf(variables: Variables): Environment {
  return Object.fromEntries([...variables].map(([name, { value }]) => [name, value]));
}

/** An empty value counts as unset, as compose files and shells tend to pass those. */
function collectVariables(environment: Environment, envFile: string): Variables {
  const fromFile = existsSync(envFile) ? [...readEnvFile(envFile)] : [];
  const fromEnvironment = Object.entries(environment).map(
    ([name, value = ""]): [string, Variable] => [name, { value: value.trim() }],
  );
  return new Map([...fromFile, ...fromEnvironment].filter(([, { value }]) => value !== ""));
}

function validate(variables: Variables): SettingValues {
  const parsed = settingsSchema.safeParse(textsOf(variables));
  if (parsed.success) {
    return parsed.data;
  }
  const [issue] = parsed.error.issues;
  const name = String(issue?.path[0]);
  throw new OperatorError(`${withPlace(name, variables.get(name))} ${issue?.message}`);
}

function chooseStorage(values: SettingValues, folder: string): Storage {
  const { DATABASE_URL: url, FOYER_SECRET: secret } = values;
  if (url === undefined) {
    return { kind: "sqlite", folder: resolve(folder, values.FOYER_DATA_DIR), secret };
  }
  if (secret === undefined) {
    throw new OperatorError(
      "FOYER_SECRET is required with DATABASE_URL; make one with: openssl rand -base64 32",
    );
  }
  return { kind: "postgres", url, secret, poolSize: values.FOYER_DB_POOL };
}

function chooseClientsFile(values: SettingValues, folder: string): string {
  const file = resolve(folder, values.FOYER_CLIENTS ?? "clients.json");
  return values.FOYER_CLIENTS || existsSync(file) ? file : packageFile("clients.json");
}

/** Only a warning: the name may be meant for the clients file, or injected by Kubernetes. */
function misspeltNames(variables: Variables): string[] {
  const isSetting = (name: string): boolean =>
    Object.hasOwn(settingsSchema.shape, name) || isOpenIdSetting(name, variables);
  return [...variables]
    .filter(([name]) => !isSetting(name))
    .filter(
      ([name, { place }]) => /^FOYER_/i.test(name) || (place && isSetting(name.toUpperCase())),
    )
    .map(([name, variable]) => `${withPlace(name, variable)} is not one of Foyer's settings`);
}

function deploymentWarnings(values: SettingValues, url: PublicUrl): string[] {
  if (url.isLocal) {
    return [];
  }
  if (!url.isHttps) {
    return ["FOYER_URL is not https: passwords and tokens travel unencrypted"];
  }
  if (values.FOYER_TRUST_PROXY === 0) {
    return [
      "FOYER_TRUST_PROXY is 0: all visitors share the rate limit of the TLS proxy's IP address; set it to the number of proxies in front of Foyer",
    ];
  }
  return [];
}
