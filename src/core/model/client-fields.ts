import { MAX_SCOPES } from "./api-definition.ts";
import { OPTIONAL_CLAIMS, PERSONAL_SCOPES, TOKEN_METHODS } from "./client.ts";
import {
  type ClientDefinition,
  MAX_NAME_LENGTH,
  toClient,
  toDefinition,
} from "./client-definition.ts";
import { MAX_KEYS, MAX_RESOURCE_LENGTH } from "./definition-values.ts";
import { STRATEGIES } from "./sign-in-method.ts";

// What each field of a client means, for the JSON Schema and for docs/reference/clients.md. After a
// change, `npm run docs` rewrites both.

/** `keepSecret` is a field of the clients file alone. */
export type ClientField =
  keyof ClientDefinition | `config.${keyof NonNullable<ClientDefinition["config"]>}` | "keepSecret";

interface Description {
  /** The table of the manual that lists it. */
  group: "basics" | "redirect" | "openid" | "access" | "api" | "hardening" | "other";
  /** Markdown. Links start from docs/reference, and an editor shows only their words. */
  text: string;
  /** What applies without it, where `defaultOf` has no value to show. */
  unset?: string;
}

const listed = (words: readonly string[]): string => words.map((word) => `\`${word}\``).join(", ");

/** A new field does not compile without its entry. The order is the manual's. */
export const CLIENT_FIELDS: Record<ClientField, Description> = {
  clientID: {
    group: "basics",
    text: "The ID that the app sends to Foyer: up to 128 letters, digits or `. _ ~ -`.",
    unset: "Required",
  },
  name: {
    group: "basics",
    text: `The app's name on the hosted pages and in mails, up to ${MAX_NAME_LENGTH} characters.`,
    unset: "The `clientID`",
  },
  secret: {
    group: "basics",
    text: "The [client secret](#secrets), with which the app's server authenticates to Foyer. In the clients file, take it from a variable.",
  },
  logoURL: {
    group: "basics",
    text: "The URL of a logo, which appears above the name. Mails do not show an SVG.",
  },
  homeURL: {
    group: "basics",
    text: "Where links back to the app lead, for example after a user has opened a link in a mail.",
    unset: "The origin of its callback URL, first web redirect URI or first origin",
  },
  tokenLifetime: {
    group: "basics",
    text: "How many seconds a sign-in to the app lasts. It applies to a token of the redirect flow, an OpenID Connect grant and a forward auth session.",
  },

  callbackURL: {
    group: "redirect",
    text: "The only URL to which the [redirect flow](../guides/redirect-flow.md) sends users with their token. Foyer keeps any query string that it has. Without a `callbackURL`, the client can use the JSON API but not the hosted pages of the redirect flow.",
  },
  origins: {
    group: "redirect",
    text: "The origins that [forward auth](../guides/forward-auth.md) may protect, like `https://wiki.example.com`. Forms on these origins may post to Foyer, as may those on the origin of the `callbackURL`.",
  },
  claims: {
    group: "redirect",
    text: `[Extra claims](#claims) for the JWT of the redirect flow: any of ${listed(OPTIONAL_CLAIMS)}. The name of a [custom attribute](../guides/attributes.md#in-tokens) adds that attribute to tokens of every kind. With \`username\`, an OpenID Connect client [always gets a \`preferred_username\`](../guides/ready-made-apps.md#a-username-for-every-account).`,
  },
  singleSignOn: {
    group: "redirect",
    text: "If `true`, a sign-in or sign-up through the app's own form also [signs the browser in to Foyer](hosted-pages.md#single-sign-on), so that other apps and `/account` do not ask again.",
  },
  "config.tokenMethod": {
    group: "redirect",
    text: `[How the token reaches the app](#token-methods): one of ${listed(TOKEN_METHODS)}, or a list of them.`,
  },
  cookieName: { group: "redirect", text: "The name of the cookie that the `cookie` method sets." },
  cookieDomain: {
    group: "redirect",
    text: "The domain of the cookie that the `cookie` method sets. It must cover the hosts of both Foyer and the app.",
    unset: "Foyer's host",
  },

  redirectURIs: {
    group: "openid",
    text: "The redirect URIs of an [OpenID Connect](../guides/openid-connect.md) app. Each is an http or https URL, or uses a native app's custom scheme, like `com.example.app:/back`. For `http://127.0.0.1`, `http://[::1]` and `http://localhost`, any port matches.",
  },
  postLogoutRedirectURIs: {
    group: "openid",
    text: "The URLs, besides `homeURL`, to which Foyer may redirect after an OpenID Connect logout.",
  },
  backchannelLogoutURI: {
    group: "openid",
    text: "An http or https URL to which Foyer posts a [logout token](../guides/logout.md#back-channel-logout) when one of the app's OpenID Connect sessions ends.",
  },
  allowedScopes: {
    group: "openid",
    text: `Which of the scopes ${listed(PERSONAL_SCOPES)} the app may get. If it requests one that is not listed, the request succeeds without that scope.`,
    unset: "All",
  },
  deviceFlow: {
    group: "openid",
    text: "Allows the device authorization grant, in which the user enters a code on another device.",
  },
  clientCredentials: {
    group: "openid",
    text: "Allows the client credentials grant, in which the app gets tokens for itself, without a user. Requires `secret` or `jwks`.",
  },
  thirdParty: {
    group: "openid",
    text: "Marks the app as someone else's. It can use only OpenID Connect, and Foyer [asks each user for consent](../guides/third-parties.md). Cannot be combined with `admin`, `callbackURL`, `singleSignOn` or `claims`.",
  },

  allowedGroups: {
    group: "access",
    text: "The names of the [groups](../guides/groups.md) whose members may sign in to the app. Membership of one is enough.",
    unset: "Everyone",
  },
  requireSecondFactor: {
    group: "access",
    text: "Accepts only sign-ins with a code from an authenticator app, or with a passkey that verified its user.",
  },
  "config.disableStrategies": {
    group: "access",
    text: `The sign-in methods that the app does not accept: any of ${listed(STRATEGIES)}, and the names of your [OpenID providers](../guides/providers.md#any-openid-provider).`,
  },
  manageAccount: {
    group: "access",
    text: "If `false`, the app's tokens can read their account and sign out, but cannot change anything and never have admin access.",
  },
  admin: {
    group: "access",
    text: "If `true`, an administrator's tokens for this client have admin access. Together with `clientCredentials`, the client can also [manage accounts without a user](../guides/backends.md).",
  },

  resource: {
    group: "api",
    text: `Registers the client as an API. This URI is the audience of the API's access tokens. It has up to ${MAX_RESOURCE_LENGTH} ASCII characters and no fragment.`,
  },
  scopes: {
    group: "api",
    text: `The API's scopes (up to ${MAX_SCOPES}), each with a label for the consent page: \`{ "orders:read": "See your orders" }\`. To grant a scope only to accounts that have a permission, write \`{ "label": "Refund orders", "permission": "refunds" }\` in place of the label.`,
  },
  accessTokenLifetime: {
    group: "api",
    text: "How many seconds an access token for the API lasts. An API that only verifies the signature accepts a revoked token for up to that long.",
  },
  thirdPartyAccess: {
    group: "api",
    text: "Lets third-party apps, including self-registered ones, request the API's scopes.",
  },
  resources: {
    group: "api",
    text: "The APIs that this client may [get access tokens for](#which-apis-a-client-may-call). Either a list of their `resource` URIs, or an object that maps each URI to a list of scopes, or to `true` for all of them.",
  },

  requirePKCE: { group: "hardening", text: "Requires PKCE even though the client has a secret." },
  requirePAR: {
    group: "hardening",
    text: "Accepts only pushed authorization requests (PAR), which the app sends to Foyer before it redirects the browser.",
  },
  requireDPoP: {
    group: "hardening",
    text: "Refuses token requests without a [DPoP](openid-connect.md#dpop) proof, so that every access token is bound to the app's key.",
  },
  jwks: {
    group: "hardening",
    text: `The app's public keys as \`{ "keys": [ … ] }\`, for authenticating with \`private_key_jwt\`. Foyer accepts up to ${MAX_KEYS} keys: RSA with at least 2048 bits, P-256 or Ed25519. It refuses a private key.`,
  },

  config: {
    group: "other",
    text: "An object with the fields `tokenMethod` and `disableStrategies`.",
  },
  keepSecret: {
    group: "other",
    text: "Only in the clients file. While the variable named in `secret` is not set, the client [keeps the secret stored in the database](clients-file.md#exporting-the-consoles-clients) under its ID.",
  },
};

/** The value that a client gets where the field is left out, if that is a fixed one and not empty. */
export function defaultOf(field: ClientField): unknown {
  // Only an API is written with its `accessTokenLifetime`.
  const { clientID, name, resource, ...defaults } = toDefinition(
    toClient({ clientID: "any", resource: "urn:any" }),
  );
  const value = field.split(".").reduce<unknown>((outer, key) => Object(outer)[key], defaults);
  return typeof value === "object" ? undefined : value;
}
