import { decodeProtectedHeader } from "jose";
import Provider, {
  type Adapter,
  type AdapterPayload,
  type KoaContextWithOIDC,
  type Client as OpenIdClient,
} from "oidc-provider";
import type { Core } from "../../core/core.ts";
import {
  API_TOKEN_TYPE,
  checkApiToken,
  revokeApiToken,
  verifyApiToken,
} from "../../core/features/openid/api-tokens.ts";
import { findLiveGrant, findOpenIdClient } from "../../core/features/openid/openid.ts";
import { isSameResource } from "../../core/model/api.ts";
import { isConfidential, isOpenIdClient } from "../../core/model/client.ts";
import { foyerClientOf } from "./metadata.ts";
import { requestMetaIn } from "./request.ts";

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

function isApiToken(token: string): boolean {
  try {
    return token.includes(".") && decodeProtectedHeader(token).typ === API_TOKEN_TYPE;
  } catch {
    return false;
  }
}

function jwtIn(id: string): string | undefined {
  const isDisguised = isAboutToken(Provider.ctx?.oidc.route) && id.startsWith(PREFIX);
  return isDisguised ? id.slice(PREFIX.length).replaceAll("~", ".") : undefined;
}

export function accessTokenAdapter(core: Core, records: Adapter): Adapter {
  return {
    ...records,
    async find(id): ReturnType<Adapter["find"]> {
      const jwt = jwtIn(id);
      if (!jwt) {
        return records.find(id);
      }
      if (Provider.ctx?.oidc.route === "introspection") {
        return describeApiToken(core, jwt);
      }
      // Also one that is not active just now, as it could be so again.
      const claims = await verifyApiToken(core, jwt);
      return claims && { kind: "AccessToken", jti: id, clientId: claims.client_id };
    },
    async destroy(id): Promise<void> {
      const jwt = jwtIn(id);
      const claims = jwt && (await verifyApiToken(core, jwt));
      await (claims
        ? revokeApiToken(core, claims, requestMetaIn(Provider.ctx))
        : records.destroy(id));
    },
  };
}

async function describeApiToken(core: Core, jwt: string): Promise<AdapterPayload | undefined> {
  const asker = Provider.ctx?.oidc.client;
  const token = await checkApiToken(core, jwt, asker && foyerClientOf(asker));
  if (!token) {
    return undefined;
  }
  const { claims, scopes, permissions, groups } = token;
  const { jti, aud, iat, exp, sub } = claims;
  return {
    kind: "AccessToken",
    jti,
    aud: aud as never,
    iat,
    exp,
    clientId: claims.client_id,
    scope: scopes.join(" "),
    jkt: claims.cnf?.jkt,
    extra: { sub, permissions, groups },
  };
}

/**
 * A first party with a secret or key may ask about the access tokens of any other, for those whom it
 * admits itself. One that trusts `active` alone must not admit by that a token for another API, nor
 * a third party's that nobody has meant for it.
 */
export async function mayIntrospect(
  core: Core,
  client: OpenIdClient,
  token: { kind: string; clientId?: string; grantId?: string; aud?: string | string[] },
): Promise<boolean> {
  const asker = foyerClientOf(client);
  if (token.clientId === asker.clientID) {
    return isOpenIdClient(asker);
  }
  if (!isConfidential(asker) || asker.thirdParty || token.kind === "RefreshToken") {
    return false;
  }
  const isItsConcern =
    asker.resource && token.aud
      ? isSameResource(asker.resource, String(token.aud))
      : (await findOpenIdClient(core, token.clientId ?? ""))?.thirdParty === false;
  if (!isItsConcern) {
    return false;
  }
  return !token.grantId || (await findLiveGrant(core, token.grantId, { asker })) !== undefined;
}
