import type { Settings } from "../../../platform/settings/settings.ts";
import {
  type Api,
  isApi,
  isOwnResource,
  isSameResource,
  limitsToReading,
  ownApi,
} from "../../model/api.ts";
import type { Client } from "../../model/client.ts";
import type { DefinitionError } from "../../model/client-definition.ts";
import { normalizeUrl } from "../../model/same-url.ts";

// What can be wrong with a client only in the light of the others. Of several that have the same
// resource, the first in the list counts, so those of the file come first.

/** What is refused when a client is written. The client itself may be among `all`, even as it was. */
export function apiMistakes(settings: Settings, client: Client, all: Client[]): DefinitionError[] {
  const ofScopes = client.resources.flatMap(({ resource, scopes = [] }) => {
    const api = apiNamed(settings, client, all, resource);
    if (!api) {
      return [];
    }
    const known = api.scopes.map(({ name }) => name);
    const advice = known.length > 0 ? `use ${known.join(", ")}` : "it has none";
    return scopes
      .map((item, index) => ({ item, path: ["resources", resource, index] }))
      .filter(({ item }) => !known.includes(item))
      .map((place) => ({ ...place, cause: `is not a scope of ${api.resource}; ${advice}` }));
  });
  const cause = faultOfResource(settings, client, all);
  return cause ? [{ path: ["resource"], item: client.resource, cause }, ...ofScopes] : ofScopes;
}

function faultOfResource(
  settings: Settings,
  { clientID, resource }: Client,
  all: Client[],
): string | undefined {
  if (resource === undefined) {
    return undefined;
  }
  if (isOwnResource(settings, resource)) {
    return "is FOYER_URL, which names Foyer's own API; give this API its own URI";
  }
  const twin = otherApiAt(all, clientID, resource);
  return twin && `is the resource of the client ${twin.clientID} already; each API needs its own`;
}

/** What may come right later, and the mistakes that a change to another client has brought about. */
export function apiWarnings(settings: Settings, client: Client, all: Client[]): string[] {
  const outdated = apiMistakes(settings, client, all).map(
    ({ path: [key], item, cause }) => `in ${key}, "${item}" ${cause}`,
  );
  const useless = client.resources.flatMap((entry) => {
    const api = apiNamed(settings, client, all, entry.resource);
    const isLimit = client.admin && limitsToReading(entry);
    const why = api ? whyUseless(settings, client, api, isLimit) : whyUnknown(settings, isLimit);
    return why ? [`resources has "${entry.resource}", ${why}`] : [];
  });
  return [...outdated, ...useless];
}

function whyUnknown({ url }: Settings, isLimit: boolean): string {
  const meaning = `. It may be meant for Foyer, so the client may only read there unless it lists ${url.base} too`;
  return `and no API has that resource${isLimit ? meaning : ""}. Correct it, or add the API`;
}

function whyUseless(
  settings: Settings,
  client: Client,
  api: Api,
  isLimit: boolean,
): string | undefined {
  if (isOwnResource(settings, api.resource)) {
    return isLimit || (client.admin && client.clientCredentials)
      ? undefined
      : "which is Foyer's own API, and only for a client with admin and clientCredentials";
  }
  return client.thirdParty && !api.thirdPartyAccess
    ? `which is closed to third parties. Give the client ${api.clientID} thirdPartyAccess`
    : undefined;
}

function apiNamed(
  settings: Settings,
  client: Client,
  all: Client[],
  resource: string,
): Api | undefined {
  if (isOwnResource(settings, resource)) {
    return ownApi(settings);
  }
  const isItself = isApi(client) && isSameResource(client.resource, resource);
  return otherApiAt(all, client.clientID, resource) ?? (isItself ? client : undefined);
}

/** Each client of a list is checked against that list, which would else take quadratic time. */
const apisByResource = new WeakMap<Client[], Map<string, Api[]>>();

function otherApiAt(all: Client[], exceptID: string, resource: string): Api | undefined {
  const index = apisByResource.get(all) ?? indexApis(all);
  apisByResource.set(all, index);
  return index.get(normalizeUrl(resource))?.find(({ clientID }) => clientID !== exceptID);
}

function indexApis(all: Client[]): Map<string, Api[]> {
  const index = new Map<string, Api[]>();
  for (const api of all.filter(isApi)) {
    const key = normalizeUrl(api.resource);
    const apis = index.get(key) ?? [];
    apis.push(api);
    index.set(key, apis);
  }
  return index;
}
