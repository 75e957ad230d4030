import type { Settings } from "../../platform/settings/settings.ts";
import { type Client, homeOf } from "./client.ts";
import { toClient } from "./client-definition.ts";

// Signing in to Foyer itself is a flow like any app's, so that every page and mail can take part.
// No registered client's ID has a colon.

export const OWN_CLIENT_ID = "foyer:self";

/** The callback of these flows. Their `state` is the path at Foyer to go on to. */
export const RETURN_PATH = "/auth/return";

export function ownClient({ url, brand }: Settings): Client {
  return {
    ...toClient({ clientID: OWN_CLIENT_ID, name: brand.name, logoURL: brand.logoURL }),
    callbackURL: url.base + RETURN_PATH,
    homeURL: `${url.base}/account`,
    tokenMethods: ["session"],
    admin: true,
  };
}

const VIA = "via:";

/** The ID of the flow in which a client's visitor signs in to Foyer, for OpenID or a proxy. */
export function viaFoyer(clientID: string): string {
  return VIA + clientID;
}

/** With the client's name and sign-in methods. Whom it admits is checked where the flow goes on. */
export function viaClient({ url, brand }: Settings, client: Client): Client {
  // A password is typed at Foyer and not at a third party, so pages and mails do not bear its name.
  const { name, logoURL } = client.thirdParty ? brand : client;
  const home = client.thirdParty ? undefined : homeOf(client);
  return {
    ...toClient({ clientID: viaFoyer(client.clientID), name, logoURL }),
    callbackURL: url.base + RETURN_PATH,
    homeURL: home ?? `${url.base}/account`,
    tokenMethods: ["session"],
    disabledStrategies: client.disabledStrategies,
  };
}

/** Whether a sign-in to this client yields a browser session and no token. */
export function endsAtFoyer(client: Client | undefined): boolean {
  return client?.tokenMethods.includes("session") ?? false;
}

/** Of Foyer's own flow, and of a third party's. */
export function bearsOwnName(brand: Settings["brand"], client: Client): boolean {
  return endsAtFoyer(client) && client.name === brand.name;
}

/** The ID under which an operator knows a flow's client. Foyer itself has none. */
export function registeredIdOf(clientID: string | null | undefined): string | undefined {
  const registered = clientID?.startsWith(VIA) ? clientID.slice(VIA.length) : clientID;
  return registered && registered !== OWN_CLIENT_ID ? registered : undefined;
}
