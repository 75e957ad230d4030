import { type Client, homeOf } from "./client.ts";
import { hasPrivateScheme, isNativeUri } from "./redirect-uri.ts";
import { isDocumentUrl } from "./self-registered.ts";

export interface ClientHost {
  /** In ASCII, so that it cannot look like another. For an app's own scheme, that scheme. */
  name: string;
  isOnDevice: boolean;
}

/**
 * Every place where a client is at home or gets codes. A name can be made up, and these cannot. All
 * are told, as a consent that was given on the way to one holds for the others too.
 */
export function hostsOf(client: Client): ClientHost[] {
  const { clientID, redirectURIs } = client;
  const returns = redirectURIs.length > 0 ? redirectURIs : [homeOf(client) ?? []].flat();
  const hosts = [...(isDocumentUrl(clientID) ? [clientID] : []), ...returns].map(toHost);
  return [...new Map(hosts.map((host) => [host.name, host])).values()];
}

function toHost(uri: string): ClientHost {
  const { protocol, hostname, host } = new URL(uri);
  const isOnDevice = isNativeUri(uri);
  if (hasPrivateScheme(uri)) {
    return { name: protocol, isOnDevice };
  }
  return { name: isOnDevice ? hostname : host, isOnDevice };
}
