import { Option } from "commander";
import { OPTIONAL_CLAIMS, PERSONAL_SCOPES, TOKEN_METHODS } from "../core/model/client.ts";
import type { ClientDefinition, Path } from "../core/model/client-definition.ts";
import { STRATEGIES } from "../core/model/sign-in-method.ts";

// The options of `foyer client create`. The definition's own schema judges their values.

type Key =
  | Exclude<keyof ClientDefinition, "clientID" | "secret" | "config">
  | keyof NonNullable<ClientDefinition["config"]>;

function repeatable(flags: string, description: string): Option {
  return new Option(flags, `${description}; repeatable`).argParser(
    (value, earlier: string[] = []) => [...earlier, value],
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
    redirectURIs: repeatable("--redirect-uri <url>", "makes it an OpenID client"),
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
    disableStrategies: repeatable("--disable-strategy <name>", `one of ${STRATEGIES.join(", ")}`),
    manageAccount: new Option("--no-manage-account", "its tokens can only read their account"),
    claims: repeatable("--claim <name>", `add to its JWT one of ${OPTIONAL_CLAIMS.join(", ")}`),
    singleSignOn: new Option("--single-sign-on", "its own form also signs the browser in to Foyer"),
    thirdParty: new Option("--third-party", "ask each person for their consent"),
    backchannelLogoutURI: new Option("--backchannel-logout-uri <url>", "gets its logout tokens"),
    requireDPoP: new Option("--require-dpop", "bind all its tokens to a key"),
    requirePAR: new Option("--require-par", "take only pushed authorization requests"),
    jwks: new Option("--jwks <json>", "its public keys").argParser((json) => JSON.parse(json)),
    resources: repeatable("--use-resource <uri>", "an API that it may use"),
    resource: new Option("--resource <uri>", "makes it an API"),
    scopes: new Option("--scopes <json>", "its API's scopes").argParser((json) => JSON.parse(json)),
    accessTokenLifetime: new Option("--access-token-lifetime <seconds>", "for its API").argParser(
      Number,
    ),
    thirdPartyAccess: new Option("--third-party-access", "open its API to third parties"),
    admin: new Option("--admin", "an administrator's token for it has admin powers"),
  };
}

/** As it would stand in the clients file. */
export function toWrittenClient(given: Record<string, unknown>): object {
  const { tokenMethod, disableStrategies, ...others } = Object.fromEntries(
    Object.entries(clientOptions()).map(([key, option]) => [key, given[option.attributeName()]]),
  );
  return { ...others, config: { tokenMethod, disableStrategies } };
}

/** The option that sets what a mistake is in. */
export function optionAt(path: Path): string | undefined {
  return Object.entries(clientOptions()).find(([key]) => path.includes(key))?.[1].long;
}
