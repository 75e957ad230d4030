import type { Core } from "../../core.ts";
import { type Client, usesRedirectFlow } from "../../model/client.ts";
import { ownClient, viaClient } from "../../model/own-client.ts";
import { DEMO_CLIENT } from "../../services/clients/clients-file.ts";
import { allClients } from "../../services/clients/find-client.ts";

/** The apps that an invite can lead to. The demo counts only while there is no other. */
export async function appsToJoin(core: Core): Promise<Client[]> {
  const all = (await allClients(core)).filter(hasVisitors);
  return all.length > 1 ? all.filter(({ clientID }) => clientID !== DEMO_CLIENT) : all;
}

/** An invite is to the operator's own apps, and never to a third party's. */
function hasVisitors(client: Client): boolean {
  const { thirdParty, redirectURIs, origins } = client;
  return !thirdParty && (usesRedirectFlow(client) || redirectURIs.length > 0 || origins.length > 0);
}

/** Where there is only one app, nobody needs to name it. Without one, it is Foyer's own page. */
export function clientToJoin(core: Core, apps: Client[], named: Client | undefined): Client {
  const [app, ...others] = named ? [named].filter(hasVisitors) : apps;
  if (!app || others.length > 0) {
    return ownClient(core.settings);
  }
  return usesRedirectFlow(app) ? app : viaClient(core.settings, app);
}

export function inviteLink({ settings }: Core, { clientID }: Client, invite: string): string {
  return `${settings.url.base}/auth/signup?${new URLSearchParams({ clientID, invite })}`;
}
