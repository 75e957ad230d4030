import type { AdapterPayload, Client as OpenIdClient } from "oidc-provider";
import { type Client, homeOf } from "../../core/model/client.ts";
import { normalizeUrl } from "../../core/model/same-url.ts";

export const CLAIMS = {
  openid: ["sub", "amr", "auth_time"],
  email: ["email", "email_verified"],
  // With `groups`, as many apps cannot be told to ask for another scope.
  profile: ["name", "preferred_username", "locale", "groups"],
  groups: ["groups"],
};

export const SCOPES: string[] = [...Object.keys(CLAIMS), "offline_access"];

/** RFC 8252, 7.3 and 8.3: by address, and not by name. */
const LOOPBACK_URI = /^http:\/\/(?:127\.0\.0\.1|\[::1\])(?:[:/?]|$)/;

const LIBRARY_LOOPBACKS = ["localhost", "127.0.0.1", "[::1]"];

/** A client in the terms of OpenID Connect Dynamic Client Registration, section 2. */
export function toMetadata(client: Client): AdapterPayload {
  const { redirectURIs, postLogoutRedirectURIs, secretHash } = client;
  const takesCodes = redirectURIs.length > 0;
  const grants = [
    takesCodes && "authorization_code",
    client.deviceFlow && "urn:ietf:params:oauth:grant-type:device_code",
    (takesCodes || client.deviceFlow) && "refresh_token",
    client.clientCredentials && secretHash !== undefined && "client_credentials",
  ];
  // RFC 8252, 7.3: an app on the user's own machine listens on whatever port is free.
  const isNative =
    takesCodes &&
    redirectURIs.every((uri) => LOOPBACK_URI.test(uri)) &&
    postLogoutRedirectURIs.every(suitsNativeApp);
  const home = homeOf(client);
  const returnsHome = home && !home.includes("#") && (!isNative || suitsNativeApp(home));

  return {
    client_id: client.clientID,
    client_secret: secretHash,
    token_endpoint_auth_method: secretHash ? "client_secret_basic" : "none",
    application_type: isNative ? "native" : "web",
    grant_types: grants.filter((grant) => grant !== false),
    response_types: takesCodes ? ["code"] : [],
    redirect_uris: redirectURIs,
    post_logout_redirect_uris: [...postLogoutRedirectURIs, ...(returnsHome ? [home] : [])].map(
      normalizeUrl,
    ),
    foyer: client,
  };
}

/** The library refuses a native client with `http:` to another machine, or `https:` to its own. */
function suitsNativeApp(uri: string): boolean {
  const { protocol, hostname } = new URL(uri);
  return LIBRARY_LOOPBACKS.includes(hostname) === (protocol === "http:");
}

export function foyerClientOf(client: OpenIdClient): Client {
  return client.foyer as Client;
}
