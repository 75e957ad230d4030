import Provider, {
  type AdapterPayload,
  type KoaContextWithOIDC,
  type Client as OpenIdClient,
} from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { findAskingClient, findOpenIdClient } from "../../core/features/openid/openid.ts";
import { type Client, isClientOrigin } from "../../core/model/client.ts";
import { hasPrivateScheme, isAmongRedirectUris } from "../../core/model/redirect-uri.ts";
import { normalizeUrl } from "../../core/model/same-url.ts";
import { disguiseApiToken } from "./api-token-disguise.ts";
import { isClientSecret } from "./client-secret.ts";
import { foyerClientOf, metadataOf } from "./metadata.ts";
import { readAheadForClient } from "./read-ahead.ts";
import { coreIn } from "./request.ts";
import { settleResources } from "./resources.ts";
import { findDocumentClient } from "./strangers.ts";

// The library's clients are Foyer's, and so are the rules about them.

export async function findMetadata(core: Core, id: string): Promise<AdapterPayload | undefined> {
  const { ctx } = Provider;
  // An introspection looks up who asks, and then the token's client.
  const client =
    ctx && !ctx.oidc.client
      ? await findCaller(core, ctx, id)
      : await findOpenIdClient(ctx ? coreIn(ctx) : core, id);
  const sendsAssertion = ctx?.oidc.body?.client_assertion !== undefined;
  return client && metadataOf(client, sendsAssertion);
}

/** This is the one moment at which the library has read a request, and not yet judged it. */
async function findCaller(
  core: Core,
  ctx: KoaContextWithOIDC,
  id: string,
): Promise<Client | undefined> {
  await readAheadForClient(ctx, id);
  const find = ctx.oidc.route === "introspection" ? findAskingClient : findOpenIdClient;
  const client = (await findDocumentClient(core, ctx, id)) ?? (await find(coreIn(ctx), id));
  if (client) {
    disguiseApiToken(ctx);
    await settleResources(coreIn(ctx), ctx, client);
  }
  return client;
}

export function applyClientRules(core: Core, provider: Provider): void {
  const { prototype } = provider.Client;
  // A client's `client_secret` is only the hash of it.
  prototype.compareClientSecret = function (given: string): Promise<boolean> {
    return isClientSecret(core, foyerClientOf(this), given);
  };
  // The library takes either a web app's URIs or a native app's, and a client of Foyer's may mix them.
  const { Schema } = provider.Client as unknown as { Schema: { prototype: object } };
  Object.assign(Schema.prototype, { redirectUris: () => undefined });
  prototype.redirectUriAllowed = function (uri: string): boolean {
    return isAmongRedirectUris(foyerClientOf(this).redirectURIs, uri);
  };
  // The registered ones are normalized too.
  prototype.postLogoutRedirectUriAllowed = function (uri: string): boolean {
    return isAmongRedirectUris([...(this.postLogoutRedirectUris ?? [])], normalizeUrl(uri));
  };
}

/** Whether a script at that origin may call as this client. It may from wherever it can be sent back to. */
export function isOriginOf(client: OpenIdClient, origin: string): boolean {
  const own = foyerClientOf(client);
  const mayReturnThere = (uri: string): boolean => {
    if (hasPrivateScheme(uri)) {
      return uri.startsWith(`${origin}/`) && origin.includes("://");
    }
    const registered = new URL(uri).origin;
    return registered === origin || isAmongRedirectUris([`${registered}/`], `${origin}/`);
  };
  return isClientOrigin(own, origin) || own.redirectURIs.some(mayReturnThere);
}
