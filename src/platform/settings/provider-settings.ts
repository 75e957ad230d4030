import { type AppleSettings, toAppleSettings } from "./apple-settings.ts";
import { type MicrosoftSettings, toMicrosoftSettings } from "./microsoft-settings.ts";
import type { OpenIdSettings } from "./openid-settings.ts";
import { ALWAYS_ROUTED, BUILT_IN_PROVIDERS, type Provider } from "./provider-names.ts";
import type { SettingValues } from "./schema.ts";
import { SettingError } from "./setting-error.ts";

interface Credentials {
  clientID: string;
  clientSecret: string;
}

interface Endpoints {
  authorizationURL: string;
  tokenURL: string;
  profileURL: string;
}

export interface PassportSettings extends Credentials, Endpoints {
  kind: "google" | "facebook";
}

export interface GitHubSettings extends Credentials, Endpoints {
  kind: "github";
  issuer: string;
}

type BuiltIn = PassportSettings | GitHubSettings | MicrosoftSettings | AppleSettings;

/** The kind says how Foyer talks to it. Only the kind `oidc` can have several providers. */
export type ProviderSettings = (BuiltIn | OpenIdSettings) & { id: Provider; label: string };

/** Those that are configured, by ID, in the order of their buttons. */
export type Providers = ReadonlyMap<Provider, ProviderSettings>;

export function toProviders(
  values: SettingValues,
  openId: OpenIdSettings[],
  folder: string,
): Providers {
  const microsoft = credentialsOf(values, "FOYER_MICROSOFT");
  const builtIn = [
    google(values),
    facebook(values),
    github(values),
    microsoft && toMicrosoftSettings(values, microsoft),
    toAppleSettings(values, folder),
  ].flatMap((one) =>
    one ? { ...one, id: one.kind, label: BUILT_IN_PROVIDERS.get(one.kind) ?? one.kind } : [],
  );
  // An organisation's own provider is the one that most of its people want.
  return new Map([...openId, ...builtIn].map((one) => [one.id, one]));
}

/** Also for one that is no longer configured, and that an account still has an identity at. */
export function labelOf(providers: Providers, id: Provider): string {
  return providers.get(id)?.label ?? BUILT_IN_PROVIDERS.get(id) ?? id;
}

export function routedProviders(providers: Providers): Provider[] {
  return [...new Set([...ALWAYS_ROUTED, ...providers.keys()])];
}

// The passport strategies' own defaults are endpoints that have long been replaced.

function google(values: SettingValues): PassportSettings | undefined {
  const settings = withEndpoints(values, "FOYER_GOOGLE", {
    authorizationURL: "https://accounts.google.com/o/oauth2/v2/auth",
    tokenURL: "https://oauth2.googleapis.com/token",
    profileURL: "https://openidconnect.googleapis.com/v1/userinfo",
  });
  return settings && { ...settings, kind: "google" };
}

function facebook(values: SettingValues): PassportSettings | undefined {
  const version = values.FOYER_FACEBOOK_GRAPH_VERSION;
  const settings = withEndpoints(values, "FOYER_FACEBOOK", {
    authorizationURL: `https://www.facebook.com/${version}/dialog/oauth`,
    tokenURL: `https://graph.facebook.com/${version}/oauth/access_token`,
    profileURL: `https://graph.facebook.com/${version}/me`,
  });
  return settings && { ...settings, kind: "facebook" };
}

function github(values: SettingValues): GitHubSettings | undefined {
  const issuer = values.FOYER_GITHUB_ISSUER ?? "https://github.com/login/oauth";
  if (values.FOYER_GITHUB_ISSUER && !values.FOYER_GITHUB_PROFILE_URL) {
    // Else another server's access tokens would be sent to github.com.
    throw new SettingError(
      "FOYER_GITHUB_PROFILE_URL",
      "FOYER_GITHUB_ISSUER needs FOYER_GITHUB_PROFILE_URL too",
    );
  }
  const settings = withEndpoints(values, "FOYER_GITHUB", {
    authorizationURL: `${issuer}/authorize`,
    tokenURL: `${issuer}/access_token`,
    profileURL: "https://api.github.com/user",
  });
  return settings && { ...settings, kind: "github", issuer };
}

type Prefix = "FOYER_GOOGLE" | "FOYER_FACEBOOK" | "FOYER_GITHUB";

function withEndpoints(
  values: SettingValues,
  prefix: Prefix,
  usual: Endpoints,
): (Credentials & Endpoints) | undefined {
  const credentials = credentialsOf(values, prefix);
  return (
    credentials && {
      ...credentials,
      authorizationURL: values[`${prefix}_AUTHORIZATION_URL`] ?? usual.authorizationURL,
      tokenURL: values[`${prefix}_TOKEN_URL`] ?? usual.tokenURL,
      profileURL: values[`${prefix}_PROFILE_URL`] ?? usual.profileURL,
    }
  );
}

function credentialsOf(
  values: SettingValues,
  prefix: Prefix | "FOYER_MICROSOFT",
): Credentials | undefined {
  const clientID = values[`${prefix}_CLIENT_ID`];
  const clientSecret = values[`${prefix}_CLIENT_SECRET`];
  if (clientID === undefined && clientSecret === undefined) {
    return undefined;
  }
  if (clientID === undefined || clientSecret === undefined) {
    throw new SettingError(
      `${prefix}_CLIENT_${clientID ? "SECRET" : "ID"}`,
      `set both ${prefix}_CLIENT_ID and ${prefix}_CLIENT_SECRET, or neither`,
    );
  }
  return { clientID, clientSecret };
}
