import { Option } from "commander";
import { OPTIONAL_CLAIMS, PERSONAL_SCOPES, TOKEN_METHODS } from "../core/model/client.ts";
import type { ClientDefinition, DefinitionError, Path } from "../core/model/client-definition.ts";
import {
  itemAt,
  keyAt,
  readResourceLines,
  readScopeLines,
  SCOPE_PERMISSIONS,
} from "../core/model/definition-lines.ts";
import { STRATEGIES } from "../core/model/sign-in-method.ts";
import { causeWithItem } from "../core/services/clients/parse-definition.ts";
import { readJsonFile } from "../platform/json-file.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { fileArgument } from "./file-argument.ts";

// The options of `foyer client create`. The definition's own schema judges their values.

type Key =
  | Exclude<keyof ClientDefinition, "clientID" | "secret" | "config">
  | keyof NonNullable<ClientDefinition["config"]>
  | typeof SCOPE_PERMISSIONS;

function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description} Repeat the option for a list.`).argParser(
    (value, earlier: string[] | false) => [...(earlier || []), value],
  );
}

/** By key, so that a new key does not compile without its option. */
export function clientOptions(): Record<Key, Option> {
  return {
    name: new Option(
      "--name <name>",
      "The app's name on the hosted pages and in mails. Sets name.",
    ),
    logoURL: new Option(
      "--logo-url <url>",
      "The app's logo on the hosted pages and in mails. Sets logoURL.",
    ),
    homeURL: new Option("--home-url <url>", "Where a link back to the app leads. Sets homeURL."),
    callbackURL: new Option(
      "--callback-url <url>",
      "Where the redirect flow sends people with their token. Sets callbackURL.",
    ),
    origins: repeatable(
      "--origin <url>",
      "A site that forward auth may guard, and whose forms may post to Foyer. Sets origins.",
    ),
    tokenMethod: repeatable(
      "--token-method <method>",
      `How the redirect flow delivers the token: one of ${TOKEN_METHODS.join(", ")}. Sets ` +
        "config.tokenMethod.",
    ),
    cookieName: new Option(
      "--cookie-name <name>",
      "The cookie's name, for the token method cookie. Sets cookieName.",
    ),
    cookieDomain: new Option(
      "--cookie-domain <domain>",
      "The cookie's domain, for the token method cookie. Sets cookieDomain.",
    ),
    tokenLifetime: new Option(
      "--token-lifetime <seconds>",
      "How many seconds a sign-in to the app lasts. Sets tokenLifetime.",
    ).argParser(Number),
    redirectURIs: repeatable(
      "--redirect-uri <uri>",
      "A redirect URI for OpenID Connect: a URL, or a native app's URI like " +
        "com.example.app:/back. Sets redirectURIs.",
    ),
    postLogoutRedirectURIs: repeatable(
      "--post-logout-redirect-uri <url>",
      "Where an OpenID Connect logout may lead. Sets postLogoutRedirectURIs.",
    ),
    allowedScopes: repeatable(
      "--allowed-scope <scope>",
      `Give the app only the named scopes out of ${PERSONAL_SCOPES.join(", ")}. Sets ` +
        "allowedScopes.",
    ),
    requirePKCE: new Option(
      "--require-pkce",
      "Require PKCE even though the client has a secret. Sets requirePKCE.",
    ),
    deviceFlow: new Option(
      "--device-flow",
      "Let a device, such as a TV, sign in with a code. Sets deviceFlow.",
    ),
    clientCredentials: new Option(
      "--client-credentials",
      "Let the client get tokens for itself, without a user. It needs --secret or --jwks. " +
        "Sets clientCredentials.",
    ),
    allowedGroups: repeatable(
      "--allowed-group <name>",
      "Admit only members of the named groups. Sets allowedGroups.",
    ),
    requireSecondFactor: new Option(
      "--require-second-factor",
      "Admit only sign-ins with a second factor. Sets requireSecondFactor.",
    ),
    disableStrategies: repeatable(
      "--disable-strategy <name>",
      `Turn off a sign-in method for this app: one of ${STRATEGIES.join(", ")}, or the name ` +
        "of an OpenID provider. Sets config.disableStrategies.",
    ),
    manageAccount: new Option(
      "--no-manage-account",
      "Let the app's tokens read their account, but not change it. Sets manageAccount to " +
        "false.",
    ),
    claims: repeatable(
      "--claim <name>",
      `Add a claim to the app's JWT: one of ${OPTIONAL_CLAIMS.join(", ")}, or a custom ` +
        "attribute. Sets claims.",
    ),
    singleSignOn: new Option(
      "--single-sign-on",
      "Let a sign-in through the app's own form also sign the browser in to Foyer. Sets " +
        "singleSignOn.",
    ),
    thirdParty: new Option(
      "--third-party",
      "Treat the app as somebody else's, and ask each person for their consent. Sets " +
        "thirdParty.",
    ),
    backchannelLogoutURI: new Option(
      "--backchannel-logout-uri <url>",
      "Where Foyer posts a logout token when one of the app's sessions ends. Sets " +
        "backchannelLogoutURI.",
    ),
    requireDPoP: new Option(
      "--require-dpop",
      "Require DPoP, which binds every access token to the app's key. Sets requireDPoP.",
    ),
    requirePAR: new Option(
      "--require-par",
      "Accept only pushed authorization requests. Sets requirePAR.",
    ),
    jwks: new Option(
      "--jwks <file>",
      "A JSON file of at most 1 MB with the client's public keys, for private_key_jwt. Later " +
        "changes to the file have no effect. Sets jwks.",
    ).argParser(fileArgument),
    resources: repeatable(
      "--use-resource <uri>",
      "An API that the client may get access tokens for. It gets all of the API's scopes, " +
        'unless you name some, as in "URI SCOPE SCOPE". Write "" after the URI for none. Sets ' +
        "resources.",
    ),
    resource: new Option(
      "--resource <uri>",
      "Make the client an API, with this URI as the audience of its tokens. Sets resource.",
    ),
    scopes: repeatable(
      "--scope <name=words>",
      'A scope of the API, with its words for the consent page, like "orders:read=See your ' +
        'orders". If the name contains =, write "NAME = WORDS". Sets scopes.',
    ),
    [SCOPE_PERMISSIONS]: repeatable(
      "--scope-permission <name=permission>",
      "Give that scope only to accounts with this permission. Sets scopes.",
    ),
    accessTokenLifetime: new Option(
      "--access-token-lifetime <seconds>",
      "How many seconds an access token for the API lasts. Sets accessTokenLifetime.",
    ).argParser(Number),
    thirdPartyAccess: new Option(
      "--third-party-access",
      "Let third-party apps ask for the API's scopes. Sets thirdPartyAccess.",
    ),
    admin: new Option(
      "--admin",
      "Give admin access to administrators' tokens for this client and, with " +
        "--client-credentials, to the client's own tokens. Sets admin.",
    ),
  };
}

/** As it would stand in the clients file. Throws for an option that cannot be read. */
export function toWrittenClient(given: Record<string, unknown>): object {
  const { tokenMethod, disableStrategies, scopePermissions, jwks, ...others } = Object.fromEntries(
    Object.entries(clientOptions()).map(([key, option]) => [key, given[option.attributeName()]]),
  );
  const linesIn = (value: unknown): string[] => (Array.isArray(value) ? value : []);
  const scopes = readScopeLines(linesIn(others.scopes), linesIn(scopePermissions));
  const resources = readResourceLines(linesIn(others.resources));
  const [mistake] = [...scopes.mistakes, ...resources.mistakes];
  if (mistake) {
    throw new OperatorError(explainMistake({}, mistake));
  }
  return {
    ...others,
    jwks: typeof jwks === "string" ? readJsonFile(jwks).value : undefined,
    scopes: scopes.written,
    resources: resources.written,
    config: { tokenMethod, disableStrategies },
  };
}

/** The option that sets what a mistake is in. */
export function optionAt(path: Path): string | undefined {
  return new Map(Object.entries(clientOptions())).get(keyAt(path))?.long;
}

/** Names the option, and which of its values. */
export function explainMistake(written: object, mistake: DefinitionError): string {
  const cause = causeWithItem({ ...mistake, item: itemAt(written, mistake) });
  return `${optionAt(mistake.path) ?? "the ID"} ${cause}`;
}
