import Provider, {
  type Adapter,
  type AdapterPayload,
  type Client as OpenIdClient,
} from "oidc-provider";
import type { Core } from "../../core/core.ts";
import {
  checkApiToken,
  revokeApiToken,
  verifyApiToken,
} from "../../core/features/openid/api-tokens.ts";
import { findLiveGrant, findOpenIdClient } from "../../core/features/openid/openid.ts";
import { isSameResource } from "../../core/model/api.ts";
import { isConfidential, isOpenIdClient } from "../../core/model/client.ts";
import { jwtIn } from "./api-token-disguise.ts";
import { foyerClientOf } from "./metadata.ts";
import { readAheadForUserinfo } from "./read-ahead.ts";
import { coreIn, requestMetaIn } from "./request.ts";

export function accessTokenAdapter(core: Core, records: Adapter): Adapter {
  return {
    ...records,
    async find(id): ReturnType<Adapter["find"]> {
      const { ctx } = Provider;
      if (ctx?.oidc.route === "userinfo") {
        await readAheadForUserinfo(ctx, id);
      }
      const jwt = jwtIn(id);
      if (!jwt) {
        return records.find(id);
      }
      if (ctx?.oidc.route === "introspection") {
        return describeApiToken(coreIn(ctx), jwt);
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
