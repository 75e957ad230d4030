import Provider, { errors, type KoaContextWithOIDC } from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { refreshDocumentClient } from "../../core/features/openid/metadata-documents.ts";
import { type Client, isConfidential } from "../../core/model/client.ts";
import { isLoopbackUri } from "../../core/model/redirect-uri.ts";
import { isNavigation } from "../../http/negotiation.ts";
import { countOrRefuse, toLibraryError } from "./library-errors.ts";
import { foyerClientOf } from "./metadata.ts";
import { outerOf, requestMetaIn, setCoreIn } from "./request.ts";

// What the library has to be kept from doing on the word of someone whom no operator has registered.

const PUSHED = "pushed_authorization_request";

export class BadDocument extends errors.InvalidClient {}

/** A client's metadata document is fetched when a sign-in begins. All that follows uses the copy. */
export async function findDocumentClient(
  core: Core,
  ctx: KoaContextWithOIDC,
  id: string,
): Promise<Client | undefined> {
  const begins = ctx.oidc.route === "authorization" || ctx.oidc.route === PUSHED;
  const found = begins ? await refreshDocumentClient(core, id, requestMetaIn(ctx)) : undefined;
  if (!found || found.ok) {
    return found?.client;
  }
  // Or the library would look it up again, to see whether it can send the error there.
  Object.assign(ctx.oidc, { noclient: true });
  throw found.reason === "rate_limited"
    ? toLibraryError(core, ctx, found)
    : new BadDocument(found.message);
}

/** The library fetches nothing else than the `jwks_uri` of a client that has registered itself. */
export async function fetchKeySet(core: Core, url: string): Promise<Response> {
  await countOrRefuse(core, Provider.ctx, "registration");
  const fetched = await core.fetchPublic(url);
  // The client has chosen how long that took, so what was read ahead of it is too old.
  setCoreIn(Provider.ctx, core);
  if (!fetched.ok) {
    throw new Error(`${url} ${fetched.cause}`);
  }
  return new Response(fetched.text, { headers: { "cache-control": fetched.cacheControl } });
}

/** Each writes a row. An operator's client that has proved itself is exempt, as its server sends them. */
export async function countPushedRequest(core: Core, ctx: KoaContextWithOIDC): Promise<void> {
  const client = ctx.oidc.route === PUSHED && ctx.oidc.client && foyerClientOf(ctx.oidc.client);
  if (client && (client.selfRegistered || !isConfidential(client))) {
    await countOrRefuse(core, ctx, "sign-in");
  }
}

/**
 * RFC 9700, 4.11.2: with a faulty request, anyone could make a link to Foyer lead straight to their
 * own site. So a browser goes there only by a choice on a page that names it.
 */
export function keepErrorAtFoyer(ctx: KoaContextWithOIDC, error: errors.OIDCProviderError): void {
  const { client, params, entities } = ctx.oidc;
  const isStranger = client && foyerClientOf(client).selfRegistered;
  const leavesDevice = !isLoopbackUri(String(params?.redirect_uri));
  const isChosen = entities.Interaction?.result?.error !== undefined;
  if (isStranger && leavesDevice && !isChosen && isNavigation(outerOf(ctx))) {
    error.allow_redirect = false;
    ctx.status = 400;
  }
}
