import { decodeProtectedHeader } from "jose";
import Provider, { type KoaContextWithOIDC } from "oidc-provider";
import { API_TOKEN_TYPE } from "../../core/features/openid/api-tokens.ts";

// The library introspects and revokes only the tokens that it has stored, and refuses any JWT. So one
// of Foyer's is passed to it in a spelling that is no JWT, and is then found as if it were stored.

const PREFIX = "jwt~";

/** Before the library judges the request. */
export function disguiseApiToken({ oidc: { route, params } }: KoaContextWithOIDC): void {
  if (isAboutToken(route) && typeof params?.token === "string" && isApiToken(params.token)) {
    params.token = PREFIX + params.token.replaceAll(".", "~");
  }
}

function isAboutToken(route: string | undefined): boolean {
  return route === "introspection" || route === "revocation";
}

export function isApiToken(token: string): boolean {
  try {
    return token.includes(".") && decodeProtectedHeader(token).typ === API_TOKEN_TYPE;
  } catch {
    return false;
  }
}

export function jwtIn(id: string): string | undefined {
  const isDisguised = isAboutToken(Provider.ctx?.oidc.route) && id.startsWith(PREFIX);
  return isDisguised ? id.slice(PREFIX.length).replaceAll("~", ".") : undefined;
}
