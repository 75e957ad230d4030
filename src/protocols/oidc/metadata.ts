import type { AdapterPayload, Client as OpenIdClient } from "oidc-provider";
import { type Client, homeOf, isConfidential } from "../../core/model/client.ts";
import { normalizeUrl } from "../../core/model/same-url.ts";
import { hashSecret } from "../../platform/secrets.ts";

export const DEVICE_GRANT = "urn:ietf:params:oauth:grant-type:device_code";

const described = { withAssertion: new WeakMap(), without: new WeakMap() };

/**
 * At each request the library hashes the JSON of the metadata, to see whether it has changed. A client
 * that has changed is another object, so each object is described once, and its JSON is a digest.
 */
export function metadataOf(client: Client, sendsAssertion: boolean): AdapterPayload {
  const known = sendsAssertion ? described.withAssertion : described.without;
  if (!known.has(client)) {
    const metadata = toMetadata(client, sendsAssertion);
    const digest = hashSecret(JSON.stringify(metadata));
    known.set(client, Object.defineProperty(metadata, "toJSON", { value: () => digest }));
  }
  return known.get(client);
}

/**
 * A client in the terms of OpenID Connect Dynamic Client Registration, section 2. The library knows
 * one way to authenticate for each, so for a client with a secret and keys it is that of the request.
 */
function toMetadata(client: Client, sendsAssertion: boolean): AdapterPayload {
  const { redirectURIs, postLogoutRedirectURIs, secretHash, jwks, selfRegistered } = client;
  const takesCodes = redirectURIs.length > 0;
  const grants = [
    takesCodes && "authorization_code",
    client.deviceFlow && DEVICE_GRANT,
    (takesCodes || client.deviceFlow) && "refresh_token",
    client.clientCredentials && isConfidential(client) && "client_credentials",
  ];
  const usesKey = (jwks || selfRegistered?.jwksURI) && (sendsAssertion || !secretHash);
  const otherwise = secretHash ? "client_secret_basic" : "none";
  // A logout that led to a stranger's site would make Foyer an open redirector.
  const home = selfRegistered ? undefined : homeOf(client);
  const returnsHome = home && !home.includes("#");

  return {
    client_id: client.clientID,
    client_secret: secretHash,
    token_endpoint_auth_method: usesKey ? "private_key_jwt" : otherwise,
    jwks,
    jwks_uri: selfRegistered?.jwksURI,
    grant_types: grants.filter((grant) => grant !== false),
    response_types: takesCodes ? ["code"] : [],
    redirect_uris: redirectURIs,
    post_logout_redirect_uris: [...postLogoutRedirectURIs, ...(returnsHome ? [home] : [])].map(
      normalizeUrl,
    ),
    dpop_bound_access_tokens: client.requireDPoP,
    require_pushed_authorization_requests: client.requirePAR,
    foyer: client,
  };
}

export function foyerClientOf(client: OpenIdClient): Client {
  return client.foyer as Client;
}
