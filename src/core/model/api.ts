import type { Settings } from "../../platform/settings/settings.ts";
import type { ApiScope, Client } from "./client.ts";
import { OWN_CLIENT_ID, ownClient } from "./own-client.ts";
import { normalizeUrl } from "./same-url.ts";

/** A client that others get access tokens for. */
export type Api = Client & { resource: string };

export function isApi(client: Client): client is Api {
  return client.resource !== undefined;
}

/** Libraries pass a resource through a URL parser, which adds the slash of an empty path. */
export function isSameResource(one: string, other: string): boolean {
  return normalizeUrl(one) === normalizeUrl(other);
}

/** Foyer's own account API, as a backend uses it. */
export function ownApi(settings: Settings): Api {
  return {
    ...ownClient(settings),
    resource: settings.url.base,
    scopes: [
      { name: "read", label: "Read accounts, groups, invites and clients", permission: undefined },
      { name: "write", label: "Read and change them", permission: undefined },
    ],
  };
}

export function isOwnResource({ url }: Pick<Settings, "url">, resource: string): boolean {
  return isWithOrWithoutSlash(resource, url.base);
}

function isWithOrWithoutSlash(resource: string, base: string): boolean {
  return isSameResource(resource, base) || isSameResource(resource, `${base}/`);
}

/** The scopes that a client may have for a person. Undefined if it may not use the API at all. */
export function scopesForPeople(client: Client, api: Api): ApiScope[] | undefined {
  if (api.clientID === OWN_CLIENT_ID || (client.thirdParty && !api.thirdPartyAccess)) {
    return undefined;
  }
  const mayUseAnyOpenOne = client.thirdParty && client.resources.length === 0;
  const listed = mayUseAnyOpenOne ? { scopes: undefined } : listingOf(client, api);
  return listed && api.scopes.filter(({ name }) => listed.scopes?.includes(name) ?? true);
}

/** The same for a token of its own. No account is behind that, so a guarded scope has to be named. */
export function scopesForItself(client: Client, api: Api): ApiScope[] | undefined {
  if (!client.clientCredentials || (client.thirdParty && !api.thirdPartyAccess)) {
    return undefined;
  }
  const listed = listingOf(client, api);
  const mayUse = api.clientID === OWN_CLIENT_ID ? client.admin && client.manageAccount : listed;
  return mayUse
    ? api.scopes.filter(({ name, permission }) => listed?.scopes?.includes(name) ?? !permission)
    : undefined;
}

/** Whether an entry of `resources` has the form that keeps an admin client to reading at Foyer. */
export function limitsToReading({ scopes }: Client["resources"][number]): boolean {
  return scopes?.includes("read") === true && scopes.every((scope) => scope === "read");
}

/** Whether a client's `resources` mean this API by that URI. */
export function isNamedBy(api: Api, resource: string): boolean {
  return api.clientID === OWN_CLIENT_ID
    ? isWithOrWithoutSlash(resource, api.resource)
    : isSameResource(resource, api.resource);
}

function listingOf({ resources }: Client, api: Api): { scopes: string[] | undefined } | undefined {
  return resources.find(({ resource }) => isNamedBy(api, resource));
}
