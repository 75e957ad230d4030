import type { PublicUrl } from "../../platform/settings/public-url.ts";

export const DISCOVERY_PATH = "/.well-known/openid-configuration";
const OAUTH_DISCOVERY_PATH = "/.well-known/oauth-authorization-server";

/** RFC 8414, 3.1 and 5, put the issuer's path after the well-known name, and many clients before it. */
export function discoveryAliases({ path }: PublicUrl): string[] {
  return [OAUTH_DISCOVERY_PATH, OAUTH_DISCOVERY_PATH + path, DISCOVERY_PATH + path];
}

export const INTERACTION_PATH = "/oidc/interaction";

export const ROUTES = {
  authorization: "/oidc/authorize",
  token: "/oidc/token",
  userinfo: "/oidc/userinfo",
  introspection: "/oidc/introspect",
  revocation: "/oidc/revoke",
  end_session: "/oidc/logout",
  device_authorization: "/oidc/device-authorization",
  code_verification: "/oidc/device",
  pushed_authorization_request: "/oidc/par",
  // Only for discovery to name: Foyer serves these itself.
  registration: "/oidc/register",
  jwks: "/.well-known/jwks.json",
};

export function isOpenIdPath(path: string): boolean {
  return path.startsWith("/oidc/") || path === DISCOVERY_PATH;
}

/** Where the library's pages post to. Foyer reads these forms first, as it does its own. */
export const FORM_PATHS: string[] = [ROUTES.code_verification, `${ROUTES.end_session}/confirm`];

export function isReadByLibrary(path: string): boolean {
  const isFoyers = path === ROUTES.registration || path.startsWith(`${INTERACTION_PATH}/`);
  return isOpenIdPath(path) && !isFoyers && !FORM_PATHS.includes(path);
}
