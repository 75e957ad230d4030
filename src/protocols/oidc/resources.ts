import {
  type AccessToken,
  type ClientCredentials,
  type Configuration,
  errors,
  type KoaContextWithOIDC,
  type ResourceServer,
} from "oidc-provider";
import type { Core } from "../../core/core.ts";
import { readAttributeClaims } from "../../core/features/attributes/read-values.ts";
import { describeAccess } from "../../core/features/openid/api-tokens.ts";
import { type Api, isApi, scopesForItself, scopesForPeople } from "../../core/model/api.ts";
import type { Client } from "../../core/model/client.ts";
import { findApi } from "../../core/services/clients/find-api.ts";
import { allClients } from "../../core/services/clients/find-client.ts";
import { findOwnScopes } from "../../core/services/clients/own-scopes.ts";
import { foyerClientOf } from "./metadata.ts";
import { coreIn, liveGrantOf } from "./request.ts";

// Resource indicators (RFC 8707): how a request names an API, and the JWT that it gets for it.

type Parameters = Record<string, unknown>;

const MAX_RESOURCES = 10;

const NAMING_ROUTES = [
  "authorization",
  "pushed_authorization_request",
  "device_authorization",
  "token",
];

/**
 * Before the library judges the request. `audience` becomes `resource`, each takes the spelling that
 * is registered, and a request without `scope` asks for all that the client may have there.
 */
export async function settleResources(
  core: Core,
  ctx: KoaContextWithOIDC,
  client: Client,
): Promise<void> {
  const { route, body, params } = ctx.oidc;
  const sent: Parameters = body ?? ctx.query;
  const named = NAMING_ROUTES.includes(route) ? namesIn([sent.resource, sent.audience]) : [];
  // One too many is kept, for the library to refuse at a moment when it can tell the app.
  const kept = named.slice(0, MAX_RESOURCES + 1);
  if (kept.length === 0) {
    return;
  }
  const apis = await Promise.all(kept.map((name) => findApi(core, name)));
  const known = apis.filter((api) => api !== undefined);
  const isIgnored = await ignoresResources(core, client, known);
  const resources = isIgnored ? [] : [...new Set(kept.map((name, n) => apis[n]?.resource ?? name))];

  const settled: Parameters = { resource: resources.length > 1 ? resources : resources[0] };
  if (!isIgnored && !sent.scope && (route !== "token" || isForItself(ctx))) {
    const scopes = await Promise.all(known.map((api) => scopesAt(core, ctx, client, api)));
    settled.scope = scopes.flatMap((names) => names ?? []).join(" ") || undefined;
  }
  // Some routes take their parameters from the body once more.
  Object.assign(body ?? {}, settled);
  Object.assign(params ?? {}, settled);
}

/** Apps have always been free to send these parameters to a Foyer that protects no API. */
async function ignoresResources(core: Core, client: Client, named: Api[]): Promise<boolean> {
  if (core.settings.isStrict || client.thirdParty || client.resources.length > 0) {
    return false;
  }
  // Foyer's own API is always there, and counts once a backend could use it.
  const isInUse = (api: Api, by: Client): boolean => scopesForItself(by, api) !== undefined;
  const protects = (one: Client): boolean => isApi(one) || named.some((api) => isInUse(api, one));
  return !(await allClients(core)).some(protects);
}

function namesIn(values: unknown): string[] {
  return [values].flat(2).filter((one): one is string => typeof one === "string" && one !== "");
}

/** Those of a request that the library has accepted. */
export async function requestedApis(core: Core, params: Parameters | undefined): Promise<Api[]> {
  const found = namesIn(params?.resource).map((name) => findApi(core, name));
  return (await Promise.all(found)).filter((api) => api !== undefined);
}

function isForItself({ oidc }: KoaContextWithOIDC): boolean {
  return oidc.route === "token" && oidc.params?.grant_type === "client_credentials";
}

async function scopesAt(
  core: Core,
  ctx: KoaContextWithOIDC,
  client: Client,
  api: Api,
): Promise<string[] | undefined> {
  const scopes = isForItself(ctx)
    ? await findOwnScopes(core, client, api)
    : scopesForPeople(client, api);
  return scopes?.map(({ name }) => name);
}

export function resourceIndicators(): NonNullable<Configuration["features"]>["resourceIndicators"] {
  return {
    enabled: true,
    // Many libraries name the API only when the sign-in begins.
    useGrantedResource: () => true,
    defaultResource: (_ctx, _client, granted) => granted?.[0],
    getResourceServerInfo: (ctx, resource, client) =>
      describeApi(coreIn(ctx), ctx, resource, foyerClientOf(client)),
  };
}

async function describeApi(
  core: Core,
  ctx: KoaContextWithOIDC,
  resource: string,
  client: Client,
): Promise<ResourceServer> {
  if (namesIn(ctx.oidc.params?.resource).length > MAX_RESOURCES) {
    throw new errors.InvalidTarget(`a request may name at most ${MAX_RESOURCES} resources`);
  }
  const api = await findApi(core, resource);
  const scopes = api && (await scopesAt(core, ctx, client, api));
  // The same words for both, so that a stranger does not learn which APIs there are.
  if (!scopes) {
    const remedy = client.thirdParty ? "have thirdPartyAccess" : "be among the client's resources";
    throw new errors.InvalidTarget(
      `'${resource.slice(0, 200)}' is not an API that this client may use. It has to ${remedy}`,
    );
  }
  const asked = [...ctx.oidc.requestParamScopes];
  if (isForItself(ctx) && asked.length > 0 && !asked.some((scope) => scopes.includes(scope))) {
    throw new errors.InvalidScope(
      `this client is not allowed any of the requested scopes. Allowed scopes: ${scopes.join(" ") || "none"}`,
      asked.join(" "),
    );
  }
  const grant = ctx.oidc.route === "token" ? liveGrantOf(ctx) : undefined;
  if (grant && !grant.access[api.resource]) {
    throw new errors.InvalidGrant("this account no longer has access to the API");
  }
  return {
    audience: api.resource,
    scope: scopes.join(" "),
    accessTokenFormat: "jwt",
    accessTokenTTL: api.accessTokenLifetime,
  };
}

/** For the library's JWT, before it is signed. */
export async function addApiClaims(
  core: Core,
  ctx: KoaContextWithOIDC,
  token: AccessToken | ClientCredentials,
  payload: Record<string, unknown>,
): Promise<void> {
  const api = await findApi(core, String(token.aud));
  if (!api || !ctx.oidc.client) {
    throw new errors.InvalidTarget("the API has just been removed");
  }
  const client = foyerClientOf(ctx.oidc.client);
  const holder = { client, api, grant: liveGrantOf(ctx), scopes: [...token.scopes] };
  const attributes =
    holder.grant && (await readAttributeClaims(core, holder.grant.account, client));
  Object.assign(payload, attributes, await describeAccess(core, holder));
}
