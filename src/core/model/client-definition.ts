import * as z from "zod";
import { hashSecret } from "../../platform/secrets.ts";
import {
  resourcesDefinition,
  scopesDefinition,
  toResources,
  toScopes,
  toWrittenResources,
  toWrittenScopes,
} from "./api-definition.ts";
import { isAttributeName, NAME_IN_JSON_SCHEMA } from "./attribute.ts";
import {
  type Client,
  isShortSecret,
  OPTIONAL_CLAIMS,
  PERSONAL_SCOPES,
  TOKEN_METHODS,
} from "./client.ts";
import {
  endpointUrl,
  flag,
  keySet,
  NO_LIST,
  NO_OBJECT,
  origin,
  printable,
  redirectUri,
  resourceUri,
  text,
  webUrl,
} from "./definition-values.ts";
import { normalizeUrl } from "./same-url.ts";

const DAY_IN_SECONDS = 86_400;
export const DEFAULT_TOKEN_LIFETIME: number = 30 * DAY_IN_SECONDS;
export const DEFAULT_ACCESS_TOKEN_LIFETIME = 600;
/** A hundred years. */
export const MAX_TOKEN_LIFETIME: number = 36_525 * DAY_IN_SECONDS;

export const MAX_NAME_LENGTH = 100;

/** No colon: the ID is the user name in Basic authentication. */
export const CLIENT_ID: RegExp = /^[\w.~-]{1,128}$/;

const NO_METHOD = `must be one of ${TOKEN_METHODS.join(", ")}, or a list of them`;
const tokenMethod = z.enum(TOKEN_METHODS, NO_METHOD);
// Which names there are depends on the installation, so `parseDefinition` checks them.
const strategy = z.string("must be the name of a sign-in method, like password");

// Every client has the other two, so they may be listed and change nothing.
const scope = z.enum(
  [...PERSONAL_SCOPES, "openid", "offline_access"],
  `must be one of ${PERSONAL_SCOPES.join(", ")}`,
);
const NO_LIFETIME = `must be a number of seconds from 1 to ${MAX_TOKEN_LIFETIME}`;
const lifetime = z.int(NO_LIFETIME).min(1, NO_LIFETIME).max(MAX_TOKEN_LIFETIME, NO_LIFETIME);
const NO_CLAIM = `must be one of ${OPTIONAL_CLAIMS.join(", ")}, or an attribute's name`;
const claim = z.union(
  [z.enum(OPTIONAL_CLAIMS), z.string().refine(isAttributeName, NO_CLAIM).meta(NAME_IN_JSON_SCHEMA)],
  NO_CLAIM,
);

const configShape = {
  tokenMethod: z.union([tokenMethod, z.array(tokenMethod).min(1, NO_METHOD)], NO_METHOD).nullish(),
  disableStrategies: z.array(strategy, NO_LIST).nullish(),
};

const clientShape = {
  clientID: text.regex(CLIENT_ID, "must be 1 to 128 letters, digits or . _ ~ -"),
  name: printable.max(MAX_NAME_LENGTH, `must have at most ${MAX_NAME_LENGTH} characters`).nullish(),
  callbackURL: webUrl.nullish(),
  homeURL: webUrl.nullish(),
  logoURL: webUrl.nullish(),
  origins: z.array(origin, NO_LIST).nullish(),
  config: z.strictObject(configShape, NO_OBJECT).nullish(),
  tokenLifetime: lifetime.nullish(),
  cookieName: text.regex(/^[\w.-]{1,64}$/, "must be 1 to 64 letters, digits or . _ -").nullish(),
  cookieDomain: text
    .regex(
      /^\.?(?:(?!-)[A-Za-z\d-]{1,63}(?<!-)(?:\.(?!$)|$))+$/,
      "must be a domain, like example.com",
    )
    .nullish(),
  admin: flag,
  manageAccount: flag,
  secret: printable.nullish(),
  allowedGroups: z.array(printable, NO_LIST).nullish(),
  requireSecondFactor: flag,
  redirectURIs: z.array(redirectUri, NO_LIST).nullish(),
  postLogoutRedirectURIs: z.array(redirectUri, NO_LIST).nullish(),
  allowedScopes: z.array(scope, NO_LIST).nullish(),
  requirePKCE: flag,
  clientCredentials: flag,
  deviceFlow: flag,
  claims: z.array(claim, NO_LIST).nullish(),
  singleSignOn: flag,
  thirdParty: flag,
  backchannelLogoutURI: endpointUrl.nullish(),
  requireDPoP: flag,
  requirePAR: flag,
  jwks: keySet.nullish(),
  resources: resourcesDefinition.nullish(),
  resource: resourceUri.nullish(),
  scopes: scopesDefinition.nullish(),
  accessTokenLifetime: lifetime.nullish(),
  thirdPartyAccess: flag,
};

/** A client as an operator writes it. `null` counts as left out. `client-fields.ts` describes each field. */
export const clientDefinition = z.strictObject(clientShape, NO_OBJECT);

export type ClientDefinition = z.output<typeof clientDefinition>;

export const CLIENT_KEYS: string[] = Object.keys(clientShape);
export const CLIENT_CONFIG_KEYS: string[] = Object.keys(configShape);

export function toClient(definition: ClientDefinition): Client {
  const { clientID, config, secret } = definition;
  return {
    clientID,
    name: definition.name ?? clientID,
    callbackURL: definition.callbackURL ?? undefined,
    homeURL: definition.homeURL ?? undefined,
    logoURL: definition.logoURL ?? undefined,
    origins: definition.origins ?? [],
    tokenMethods: [config?.tokenMethod ?? "query"].flat(),
    disabledStrategies: config?.disableStrategies ?? [],
    tokenLifetime: definition.tokenLifetime ?? DEFAULT_TOKEN_LIFETIME,
    cookieName: definition.cookieName ?? "token",
    cookieDomain: definition.cookieDomain ?? undefined,
    admin: definition.admin ?? false,
    manageAccount: definition.manageAccount ?? true,
    secretHash: secret ? hashSecret(secret) : undefined,
    secretIsShort: secret ? isShortSecret(secret) : undefined,
    allowedGroups: definition.allowedGroups ?? [],
    requireSecondFactor: definition.requireSecondFactor ?? false,
    redirectURIs: definition.redirectURIs ?? [],
    postLogoutRedirectURIs: definition.postLogoutRedirectURIs ?? [],
    allowedScopes: PERSONAL_SCOPES.filter((one) => definition.allowedScopes?.includes(one) ?? true),
    requirePKCE: definition.requirePKCE ?? false,
    clientCredentials: definition.clientCredentials ?? false,
    deviceFlow: definition.deviceFlow ?? false,
    claims: [
      ...OPTIONAL_CLAIMS.filter((one) => definition.claims?.includes(one)),
      ...new Set(definition.claims?.filter(isAttributeName)),
    ],
    singleSignOn: definition.singleSignOn ?? false,
    thirdParty: definition.thirdParty ?? false,
    backchannelLogoutURI: definition.backchannelLogoutURI ?? undefined,
    requireDPoP: definition.requireDPoP ?? false,
    requirePAR: definition.requirePAR ?? false,
    jwks: definition.jwks ?? undefined,
    resources: toResources(definition.resources ?? []),
    resource: definition.resource ?? undefined,
    scopes: toScopes(definition.scopes ?? {}),
    accessTokenLifetime: definition.accessTokenLifetime ?? DEFAULT_ACCESS_TOKEN_LIFETIME,
    thirdPartyAccess: definition.thirdPartyAccess ?? false,
  };
}

/** Everything but the secret, of which only a hash is kept. */
export function toDefinition(client: Client): ClientDefinition {
  const {
    tokenMethods,
    disabledStrategies,
    secretHash: _,
    secretIsShort: __,
    selfRegistered: ___,
    keepsSecret: ____,
    allowedScopes,
    resources,
    scopes,
    accessTokenLifetime,
    ...sameKeys
  } = client;
  const methods = tokenMethods.filter((method) => method !== "session");
  const tokenMethod = methods.length > 1 ? methods : methods[0];
  const isNarrowed = allowedScopes.length < PERSONAL_SCOPES.length;
  return {
    ...sameKeys,
    // Only a long ID that stands in for the name can be longer.
    name: client.name.length > MAX_NAME_LENGTH ? undefined : client.name,
    ...(isNarrowed && { allowedScopes }),
    resources: toWrittenResources(resources),
    ...(client.resource && { scopes: toWrittenScopes(scopes), accessTokenLifetime }),
    config: { tokenMethod, disableStrategies: disabledStrategies },
  };
}

export type Path = (string | number)[];

export interface DefinitionError {
  path: Path;
  /** The value that is wrong, where the cause is of no use without it. */
  item?: string | undefined;
  cause: string;
}

const NOT_FOR_THIRD_PARTIES = {
  admin: "a third party never has admin access",
  callbackURL:
    "tokens of the redirect flow give access to the account API. Use redirectURIs instead",
  singleSignOn: "a third party has no sign-in form of its own",
  claims: "a third party receives only what a person consents to",
};

const ONLY_FOR_APIS = ["scopes", "accessTokenLifetime", "thirdPartyAccess"] as const;

/** Keys that are each well formed, and do not go together. */
export function contradictionsIn(definition: ClientDefinition): DefinitionError[] {
  const isSet = (key: string): boolean => {
    const value = definition[key as keyof ClientDefinition];
    return value && typeof value === "object" ? Object.keys(value).length > 0 : Boolean(value);
  };
  const ofThirdParty = Object.entries(NOT_FOR_THIRD_PARTIES)
    .filter(([key]) => isSet("thirdParty") && isSet(key))
    .map(([key, why]) => ({ path: [key], cause: `cannot be combined with thirdParty: ${why}` }));
  const ofApi = ONLY_FOR_APIS.filter((key) => isSet(key) && !isSet("resource")).map((key) => ({
    path: [key],
    cause: "applies only to an API; give this client a resource, like https://api.example/orders",
  }));
  return [...ofThirdParty, ...ofApi, ...repeatedResources(definition)];
}

/** Only the first would count. */
function repeatedResources({ resources }: ClientDefinition): DefinitionError[] {
  const uris = toResources(resources ?? []).map(({ resource }) => resource);
  const firstAt = new Map(uris.map((uri, index) => [normalizeUrl(uri), index] as const).reverse());
  return uris.flatMap((item, index) => {
    const path = ["resources", Array.isArray(resources) ? index : item];
    const isFirst = firstAt.get(normalizeUrl(item)) === index;
    return isFirst ? [] : [{ path, item, cause: "is given twice" }];
  });
}
