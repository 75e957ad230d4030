import { OperatorError } from "../operator-error.ts";
import type { SettingValues } from "./schema.ts";

export const PROVIDERS = ["google", "facebook"] as const;

export type Provider = (typeof PROVIDERS)[number];

interface Endpoints {
  authorizationURL: string;
  tokenURL: string;
  profileURL: string;
}

export interface ProviderSettings extends Endpoints {
  clientID: string;
  clientSecret: string;
}

export type Providers = Partial<Record<Provider, ProviderSettings>>;

/** The passport strategies' own defaults are endpoints that have long been replaced. */
export function toProviders(values: SettingValues): Providers {
  const version = values.FOYER_FACEBOOK_GRAPH_VERSION;
  return {
    google: configured(values, "FOYER_GOOGLE", {
      authorizationURL: "https://accounts.google.com/o/oauth2/v2/auth",
      tokenURL: "https://oauth2.googleapis.com/token",
      profileURL: "https://openidconnect.googleapis.com/v1/userinfo",
    }),
    facebook: configured(values, "FOYER_FACEBOOK", {
      authorizationURL: `https://www.facebook.com/${version}/dialog/oauth`,
      tokenURL: `https://graph.facebook.com/${version}/oauth/access_token`,
      profileURL: `https://graph.facebook.com/${version}/me`,
    }),
  };
}

function configured(
  values: SettingValues,
  prefix: "FOYER_GOOGLE" | "FOYER_FACEBOOK",
  usual: Endpoints,
): ProviderSettings | undefined {
  const clientID = values[`${prefix}_CLIENT_ID`];
  const clientSecret = values[`${prefix}_CLIENT_SECRET`];
  if (clientID === undefined && clientSecret === undefined) {
    return undefined;
  }
  if (clientID === undefined || clientSecret === undefined) {
    throw new OperatorError(`set both ${prefix}_CLIENT_ID and ${prefix}_CLIENT_SECRET, or neither`);
  }
  return {
    clientID,
    clientSecret,
    authorizationURL: values[`${prefix}_AUTHORIZATION_URL`] ?? usual.authorizationURL,
    tokenURL: values[`${prefix}_TOKEN_URL`] ?? usual.tokenURL,
    profileURL: values[`${prefix}_PROFILE_URL`] ?? usual.profileURL,
  };
}
