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

// The options of `foyer client create`. The definition's own schema judges their values.

type Key =
  | Exclude<keyof ClientDefinition, "clientID" | "secret" | "config">
  | keyof NonNullable<ClientDefinition["config"]>
  | typeof SCOPE_PERMISSIONS;

function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description}; repeatable`).argParser(
    (value, earlier: string[] | false) => [...(earlier || []), value],
  );
}

/** By key, so that a new key does not compile without its option. */
export function clientOptions(): Record<Key, Option> {
  return {
    name: new Option("--name <name>", "what its pages and mails call it"),
    logoURL: new Option("--logo-url <url>", "an image for its pages and mails"),
    homeURL: new Option("--home-url <url>", "where a link back to the app leads"),
    callbackURL: new Option("--callback-url <url>", "where visitors return to with their token"),
    origins: repeatable("--origin <url>", "a further site whose forms may post to Foyer"),
    tokenMethod: repeatable("--token-method <method>", `one of ${TOKEN_METHODS.join(", ")}`),
    cookieName: new Option("--cookie-name <name>", "for the token method cookie"),
    cookieDomain: new Option("--cookie-domain <domain>", "for the token method cookie"),
    tokenLifetime: new Option("--token-lifetime <seconds>", "how long a sign-in lasts").argParser(
      Number,
    ),
    redirectURIs: repeatable(
      "--redirect-uri <uri>",
      "makes it an OpenID client; a URL, or like com.example.app:/back",
    ),
    postLogoutRedirectURIs: repeatable(
      "--post-logout-redirect-uri <url>",
      "where an OpenID logout may lead",
    ),
    allowedScopes: repeatable(
      "--allowed-scope <scope>",
      `give it only this of ${PERSONAL_SCOPES.join(", ")}`,
    ),
    requirePKCE: new Option("--require-pkce", "demand PKCE even though it has a secret"),
    deviceFlow: new Option("--device-flow", "let a device sign in with a code"),
    clientCredentials: new Option("--client-credentials", "let it get tokens of its own"),
    allowedGroups: repeatable("--allowed-group <name>", "admit only members of this group"),
    requireSecondFactor: new Option("--require-second-factor", "admit only sign-ins that had one"),
    disableStrategies: repeatable(
      "--disable-strategy <name>",
      `one of ${STRATEGIES.join(", ")}, or the name of an OpenID provider`,
    ),
    manageAccount: new Option("--no-manage-account", "its tokens can only read their account"),
    claims: repeatable(
      "--claim <name>",
      `add to its JWT one of ${OPTIONAL_CLAIMS.join(", ")}, or an attribute`,
    ),
    singleSignOn: new Option("--single-sign-on", "its own form also signs the browser in to Foyer"),
    thirdParty: new Option(
      "--third-party",
      "it is somebody else's: ask each person for their consent",
    ),
    backchannelLogoutURI: new Option(
      "--backchannel-logout-uri <url>",
      "where it is told that a session has ended",
    ),
    requireDPoP: new Option("--require-dpop", "bind all its tokens to a key"),
    requirePAR: new Option("--require-par", "take only pushed authorization requests"),
    jwks: new Option("--jwks <file>", "a JSON file with its public keys, for private_key_jwt"),
    resources: repeatable(
      "--use-resource <uri>",
      'an API that it may use, with all its scopes or as "URI SCOPE SCOPE"',
    ),
    resource: new Option("--resource <uri>", "makes it an API, with this audience"),
    scopes: repeatable("--scope <name=words>", 'a scope of its API, like "read=See your orders"'),
    [SCOPE_PERMISSIONS]: repeatable(
      "--scope-permission <name=permission>",
      "give that scope only to accounts with this permission",
    ),
    accessTokenLifetime: new Option(
      "--access-token-lifetime <seconds>",
      "how long an access token for its API lasts",
    ).argParser(Number),
    thirdPartyAccess: new Option("--third-party-access", "open its API to third parties"),
    admin: new Option("--admin", "give admin powers to an administrator's tokens, and to its own"),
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
