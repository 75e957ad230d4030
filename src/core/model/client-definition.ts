import * as z from "zod";
import { hashSecret } from "../../platform/secrets.ts";
import { parseWebUrl } from "../../platform/settings/public-url.ts";
import { type Client, isShortSecret, PERSONAL_SCOPES, TOKEN_METHODS } from "./client.ts";
import { STRATEGIES } from "./sign-in-method.ts";

const DAY_IN_SECONDS = 86_400;
export const DEFAULT_TOKEN_LIFETIME: number = 30 * DAY_IN_SECONDS;
/** A hundred years. */
export const MAX_TOKEN_LIFETIME: number = 36_525 * DAY_IN_SECONDS;

/** No colon: the ID is the user name in Basic authentication. */
export const CLIENT_ID: RegExp = /^[\w.~-]{1,128}$/;

const text = z.string({
  error: ({ input }) => (input === undefined ? "is missing" : "must be text in double quotes"),
});

const printable = text
  .min(1, "must not be empty")
  .refine((value) => !/[\p{Cc}\p{Cs}]/u.test(value), "must not hold control characters");

const NO_URL = "must be a full http or https URL, like https://app.example/signed-in";
const webUrl = printable
  .max(2000, "must have at most 2000 characters")
  .refine((value) => parseWebUrl(value) !== undefined, { error: NO_URL, abort: true });

const origin = webUrl
  .refine(
    (value) => new URL(value).href === `${new URL(value).origin}/` && !value.includes("*"),
    "must be a site without a path or wildcard, like https://www.app.example",
  )
  .transform((value) => new URL(value).origin);

const redirectUri = webUrl.refine((value) => !value.includes("#"), "must have no fragment (#)");

const flag = z.boolean("must be true or false, without quotes").nullish();

const NO_METHOD = `must be one of ${TOKEN_METHODS.join(", ")}, or a list of them`;
const tokenMethod = z.enum(TOKEN_METHODS, NO_METHOD);
const strategy = z.enum(STRATEGIES, `must be one of ${STRATEGIES.join(", ")}`);

// Every client has the other two, so they may be listed and change nothing.
const scope = z.enum(
  [...PERSONAL_SCOPES, "openid", "offline_access"],
  `must be one of ${PERSONAL_SCOPES.join(", ")}`,
);
const NO_LIFETIME = `must be a number of seconds from 1 to ${MAX_TOKEN_LIFETIME}`;
const NO_LIST = "must be a list in [ ]";
const NO_OBJECT = "must be an object in { }";

const configShape = {
  tokenMethod: z.union([tokenMethod, z.array(tokenMethod).min(1, NO_METHOD)], NO_METHOD).nullish(),
  disableStrategies: z.array(strategy, NO_LIST).nullish(),
};

const clientShape = {
  clientID: text.regex(CLIENT_ID, "must be 1 to 128 letters, digits or . _ ~ -"),
  name: printable.max(100, "must have at most 100 characters").nullish(),
  callbackURL: webUrl.nullish(),
  homeURL: webUrl.nullish(),
  logoURL: webUrl.nullish(),
  origins: z.array(origin, NO_LIST).nullish(),
  config: z.strictObject(configShape, NO_OBJECT).nullish(),
  tokenLifetime: z
    .int(NO_LIFETIME)
    .min(1, NO_LIFETIME)
    .max(MAX_TOKEN_LIFETIME, NO_LIFETIME)
    .nullish(),
  cookieName: text.regex(/^[\w.-]{1,64}$/, "must be 1 to 64 letters, digits or . _ -").nullish(),
  cookieDomain: text
    .regex(
      /^\.?(?:(?!-)[a-z\d-]{1,63}(?<!-)(?:\.(?!$)|$))+$/i,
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
};

/** A client as an operator writes it. `null` counts as left out. */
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
  };
}

/** Everything but the secret, of which only a hash is kept. */
export function toDefinition(client: Client): ClientDefinition {
  const {
    tokenMethods,
    disabledStrategies,
    secretHash: _,
    secretIsShort: __,
    allowedScopes,
    ...sameKeys
  } = client;
  const methods = tokenMethods.filter((method) => method !== "session");
  const tokenMethod = methods.length > 1 ? methods : methods[0];
  const isNarrowed = allowedScopes.length < PERSONAL_SCOPES.length;
  return {
    ...sameKeys,
    ...(isNarrowed && { allowedScopes }),
    config: { tokenMethod, disableStrategies: disabledStrategies },
  };
}

export type Path = (string | number)[];

export interface DefinitionError {
  path: Path;
  cause: string;
}
