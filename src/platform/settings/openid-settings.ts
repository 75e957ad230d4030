import { OperatorError } from "../operator-error.ts";
import { type Variables, withPlace } from "./env-file.ts";
import { isReservedName, PROVIDER_ID, type Provider } from "./provider-names.ts";
import { openIdProviderSchema } from "./schema.ts";
import { SettingError } from "./setting-error.ts";

export interface OpenIdSettings {
  kind: "oidc";
  id: Provider;
  label: string;
  issuer: string;
  clientID: string;
  clientSecret: string;
  scopes: string[];
  /** The address domains that it may vouch for, in ASCII and lower case. */
  domains: string[] | undefined;
  groupsClaim: string | undefined;
}

const KEYS = Object.keys(openIdProviderSchema.shape);
const SETTING = new RegExp(`^FOYER_OIDC_(.+)_(${KEYS.join("|")})$`);

type Key = keyof typeof openIdProviderSchema.shape;

export function splitOpenIdSetting(setting: string): { name: string; key: Key } | undefined {
  const [, name, key] = SETTING.exec(setting) ?? [];
  return name ? { name, key: key as Key } : undefined;
}

/** A secret alone sets up no provider: such a name was free for the clients file before. */
export function isOpenIdSetting(name: string, variables: Variables): boolean {
  const [, provider] = SETTING.exec(name) ?? [];
  const isSet = (key: string): boolean => variables.has(`FOYER_OIDC_${provider}_${key}`);
  return provider !== undefined && KEYS.some((key) => key !== "CLIENT_SECRET" && isSet(key));
}

/** One for each NAME in `FOYER_OIDC_<NAME>_*`, sorted, as an environment has no order. */
export function toOpenIdProviders(variables: Variables): OpenIdSettings[] {
  const firstSettings = new Map<string, string>();
  for (const setting of [...variables.keys()].sort()) {
    const [, name] = SETTING.exec(setting) ?? [];
    if (name && isOpenIdSetting(setting, variables) && !firstSettings.has(name)) {
      firstSettings.set(name, setting);
    }
  }
  return [...firstSettings].map(([name, setting]) => {
    checkName(name, setting, withPlace(setting, variables.get(setting)));
    return toProvider(name, variables);
  });
}

function checkName(name: string, setting: string, place: string): void {
  const id = name.toLowerCase();
  if (name !== name.toUpperCase() || !PROVIDER_ID.test(id)) {
    throw new OperatorError(
      `${place}: a provider's name is up to 32 capitals, digits, _ or -, and begins with a letter`,
    );
  }
  if (isReservedName(id)) {
    throw new SettingError(
      setting,
      `${place}: Foyer has a route or a sign-in method called ${id}; give the provider another name`,
    );
  }
}

function toProvider(name: string, variables: Variables): OpenIdSettings {
  const settingFor = (key: unknown): string => `FOYER_OIDC_${name}_${String(key)}`;
  const texts = KEYS.map((key) => [key, variables.get(settingFor(key))?.value]);
  const { data, error } = openIdProviderSchema.safeParse(Object.fromEntries(texts));
  if (!data) {
    const [issue] = error.issues;
    const setting = settingFor(issue?.path[0]);
    throw new SettingError(
      setting,
      `${withPlace(setting, variables.get(setting))} ${issue?.message}`,
    );
  }
  return {
    kind: "oidc",
    id: name.toLowerCase(),
    label: data.LABEL ?? name.charAt(0) + name.slice(1).toLowerCase().replace(/[_-]/g, " "),
    issuer: data.ISSUER,
    clientID: data.CLIENT_ID,
    clientSecret: data.CLIENT_SECRET,
    scopes: [...new Set(["openid", ...(data.SCOPES ?? ["email", "profile"])])],
    domains: data.DOMAINS,
    groupsClaim: data.GROUPS_CLAIM,
  };
}
