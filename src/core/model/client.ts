import { hashSecret } from "../../platform/secrets.ts";
import { hasPrivateScheme } from "./redirect-uri.ts";
import type { FirstMethod, Strategy } from "./sign-in-method.ts";

export const TOKEN_METHODS = ["query", "cookie", "body"] as const;

export type TokenMethod = (typeof TOKEN_METHODS)[number];

/** The scopes of OpenID Connect that tell more of a person than their ID. */
export const PERSONAL_SCOPES = ["email", "profile", "groups"] as const;

export const OPENID_SCOPES: string[] = ["openid", ...PERSONAL_SCOPES, "offline_access"];

/** For what a client signs: its assertions, and its DPoP proofs. */
export const CLIENT_ALGORITHMS = ["RS256", "PS256", "ES256", "Ed25519", "EdDSA"] as const;

/** What a client can have added to its JWT in the redirect flow. */
export const OPTIONAL_CLAIMS = ["groups", "permissions", "name", "username", "locale"] as const;

export interface ApiScope {
  name: string;
  /** What the consent page says of it. */
  label: string;
  /** Only an account that has this gets the scope. */
  permission: string | undefined;
}

/** An API that a client may use. */
export interface ResourceAccess {
  resource: string;
  /** Undefined for all. */
  scopes: string[] | undefined;
}

/** Under FOYER_STRICT. */
export const MIN_SECRET_LENGTH = 32;

/** A registered app. */
export interface Client {
  clientID: string;
  name: string;
  /** The only place that a visitor is sent to with a token. */
  callbackURL: string | undefined;
  /** Where "back to the app" leads, if not to the callback's site. */
  homeURL: string | undefined;
  logoURL: string | undefined;
  /** Further sites whose forms may post to Foyer, and that forward auth may guard. */
  origins: string[];
  /** `session` is for Foyer's own flows, and cannot be registered. */
  tokenMethods: (TokenMethod | "session")[];
  disabledStrategies: Strategy[];
  /** In seconds. */
  tokenLifetime: number;
  cookieName: string;
  cookieDomain: string | undefined;
  admin: boolean;
  /** If false, its tokens can only read the account. */
  manageAccount: boolean;
  secretHash: string | undefined;
  /** Undefined without a secret, and for a stored one whose length was not noted. */
  secretIsShort: boolean | undefined;
  /** Set for a client of the file that has the secret which the database holds under its ID. */
  keepsSecret?: boolean;
  /** Empty for everybody. */
  allowedGroups: string[];
  requireSecondFactor: boolean;
  /** Of OPTIONAL_CLAIMS, and the names of custom attributes. */
  claims: string[];
  /** Whether a sign-in through the app's own form also signs the browser in to Foyer. */
  singleSignOn: boolean;

  redirectURIs: string[];
  postLogoutRedirectURIs: string[];
  allowedScopes: (typeof PERSONAL_SCOPES)[number][];
  requirePKCE: boolean;
  clientCredentials: boolean;
  deviceFlow: boolean;
  /** It needs each person's consent, and can use nothing but OpenID Connect. */
  thirdParty: boolean;
  /** Set for a third party that no operator has registered, so that all it says is a stranger's word. */
  selfRegistered?: { jwksURI: string | undefined };
  backchannelLogoutURI: string | undefined;
  requireDPoP: boolean;
  requirePAR: boolean;
  /** The public keys with which it authenticates by `private_key_jwt`. */
  jwks: { keys: { kty: string; [member: string]: unknown }[] } | undefined;
  resources: ResourceAccess[];

  /** Makes it an API. This is the audience of its access tokens. */
  resource: string | undefined;
  scopes: ApiScope[];
  /** In seconds. */
  accessTokenLifetime: number;
  thirdPartyAccess: boolean;
}

/** Whom a client admits, and what its tokens may do. */
export type ClientLimits = Pick<
  Client,
  "allowedGroups" | "requireSecondFactor" | "disabledStrategies" | "manageAccount" | "thirdParty"
>;

export function isShortSecret(secret: string): boolean {
  return [...secret].length < MIN_SECRET_LENGTH;
}

/** Whether it proves itself at the token endpoint, with a secret or a key. */
export function isConfidential({ secretHash, jwks, selfRegistered }: Client): boolean {
  return [secretHash, jwks, selfRegistered?.jwksURI].some((one) => one !== undefined);
}

/** Changes when its secret or keys do, so that what a leaked one has got can end with it. */
export function credentialsOf({ clientID, secretHash, jwks }: Client): string {
  return hashSecret(JSON.stringify([clientID, secretHash, jwks]));
}

/** A client that nothing but its own server speaks for. */
export function isBackendOnly(client: Client): boolean {
  return isConfidential(client) && client.callbackURL === undefined;
}

export function allowsStrategy(client: ClientLimits, method: FirstMethod): boolean {
  return !client.disabledStrategies.some((disabled) => disabled === method);
}

/** Whether a form on that site may sign its visitors in to this client. */
export function isClientOrigin(client: Client, origin: string): boolean {
  const isCallbackOrigin = client.callbackURL && new URL(client.callbackURL).origin === origin;
  return isCallbackOrigin || client.origins.includes(origin);
}

export function isOpenIdClient(client: Client): boolean {
  return client.redirectURIs.length > 0 || client.clientCredentials || client.deviceFlow;
}

export function isPublicOpenIdOnly(client: Client): boolean {
  return isOpenIdClient(client) && client.callbackURL === undefined && !isConfidential(client);
}

/** For the name that a page stands under: a client that registered itself could have any. */
export function unlessSelfRegistered(client: Client | undefined): Client | undefined {
  return client?.selfRegistered ? undefined : client;
}

export function homeOf({
  homeURL,
  callbackURL,
  redirectURIs,
  origins,
}: Client): string | undefined {
  const site = callbackURL ?? redirectURIs.find((uri) => !hasPrivateScheme(uri)) ?? origins[0];
  return homeURL ?? (site && new URL("/", site).href);
}

/** Whether a browser that is sent to the callback takes a token along. */
export function usesRedirectFlow(client: Client): client is Client & { callbackURL: string } {
  return (
    client.callbackURL !== undefined && client.tokenMethods.some((method) => method !== "body")
  );
}
