import type { Queries } from "../../../platform/database/database.ts";
import { isLoopbackHost, type PublicUrl } from "../../../platform/settings/public-url.ts";
import type { Settings } from "../../../platform/settings/settings.ts";
import type { Core } from "../../core.ts";
import { limitsToReading } from "../../model/api.ts";
import { isAttributeName } from "../../model/attribute.ts";
import { type Client, isConfidential, isOpenIdClient } from "../../model/client.ts";
import { groupKey } from "../../model/group.ts";
import { findGroups } from "../groups/store.ts";
import { apiWarnings } from "./api-checks.ts";
import { allClients } from "./find-client.ts";
import { findStoredClient } from "./store.ts";

const NO_SECRET_TO_KEEP =
  "the variable of its secret is not set, and the database has no earlier secret for it, so every secret is refused. Set the variable";

export function clientWarnings(client: Client, foyer: PublicUrl): string[] {
  const warnings = callbackWarnings(client, foyer);
  if (client.clientCredentials && !isConfidential(client)) {
    warnings.push("clientCredentials does nothing without a secret or jwks");
  }
  if (client.admin && !client.manageAccount) {
    warnings.push("admin does nothing while manageAccount is false");
  }
  return about(client, [...warnings, ...idleKeys(client)]);
}

/** Those that only the other clients can tell. */
export function warningsAmong(settings: Settings, client: Client, all: Client[]): string[] {
  return about(client, apiWarnings(settings, client, all));
}

function about({ clientID }: Client, warnings: string[]): string[] {
  return warnings.map((warning) => `Client ${clientID}: ${warning}`);
}

/** Keys that belong to a flow which the client does not have. */
function idleKeys(client: Client): string[] {
  const hasCodeFlow = client.redirectURIs.length > 0;
  const hasRedirectFlow = client.callbackURL !== undefined || client.origins.length > 0;
  const needs = (isMet: boolean, what: string, keys: Record<string, unknown>): string[] =>
    Object.keys(keys)
      .filter((key) => keys[key] && !isMet)
      .map((key) => `${key} does nothing without ${what}`);
  const { thirdParty, requireDPoP, requirePAR, backchannelLogoutURI, singleSignOn } = client;
  const hasIdleClaims =
    isOpenIdClient(client) &&
    !hasRedirectFlow &&
    client.claims.some((one) => one !== "username" && !isAttributeName(one));
  return [
    ...needs(isOpenIdClient(client), "redirectURIs, deviceFlow or clientCredentials", {
      thirdParty,
      requireDPoP,
      // A limit to reading holds for an admin client's secret too.
      resources: client.resources.some((entry) => !(client.admin && limitsToReading(entry))),
    }),
    ...needs(hasCodeFlow || client.deviceFlow, "redirectURIs or deviceFlow", {
      backchannelLogoutURI,
    }),
    ...needs(hasCodeFlow, "redirectURIs", { requirePAR }),
    ...needs(hasRedirectFlow, "a callbackURL or origins", { singleSignOn }),
    ...(hasIdleClaims
      ? [
          "claims does nothing in OpenID Connect, except for username and attributes. The app gets the other claims by asking for their scopes",
        ]
      : []),
  ];
}

function callbackWarnings(client: Client, foyer: PublicUrl): string[] {
  if (client.callbackURL === undefined) {
    return [];
  }
  const callback = new URL(client.callbackURL);
  const warnings: string[] = [];

  if (callback.protocol === "http:" && !isLoopbackHost(callback.hostname)) {
    warnings.push("its callbackURL is not https, so tokens travel unencrypted");
  }
  const hosts = [foyer.hostname, callback.hostname];
  if (client.tokenMethods.includes("cookie") && !shareCookies(hosts, client.cookieDomain)) {
    warnings.push(`its token cookie needs a cookieDomain that covers ${hosts.join(" and ")}`);
  }
  return warnings;
}

/** RFC 6265, 5.1.3. Without a domain, a cookie stays with the host that set it. */
function shareCookies(hosts: string[], cookieDomain: string | undefined): boolean {
  if (cookieDomain === undefined) {
    return new Set(hosts).size === 1;
  }
  const domain = cookieDomain.replace(/^\./, "").toLowerCase();
  return hosts.every((host) => host === domain || host.endsWith(`.${domain}`));
}

/**
 * Tells which groups one of these clients admits that do not exist. Such a name admits nobody. It is no
 * mistake in itself, as the group may be made later.
 */
export async function unknownGroupsAmong(
  db: Queries,
  clients: Client[],
): Promise<(client: Client) => string[]> {
  const isNeeded = clients.some(({ allowedGroups }) => allowedGroups.length > 0);
  const known = new Set(isNeeded ? (await findGroups(db)).map(({ name }) => groupKey(name)) : []);
  return ({ allowedGroups }) => allowedGroups.filter((name) => !known.has(groupKey(name)));
}

/** With those that only the database can tell. */
export async function warningsOfClients(core: Core, clients: Client[]): Promise<string[]> {
  const unknownGroups = await unknownGroupsAmong(core.db, clients);
  const concernsApis = clients.some(({ resource, resources }) => resource || resources.length > 0);
  const all = concernsApis ? await allClients(core) : [];
  const warnings: string[][] = [];
  for (const client of clients) {
    const aboutGroups = unknownGroups(client).map(
      (name) =>
        `allowedGroups has "${name}", and there is no group of that name. Correct it, or create the group`,
    );
    warnings.push(
      clientWarnings(client, core.settings.url),
      warningsAmong(core.settings, client, all),
      about(client, aboutGroups),
      await missingInDatabase(core, client),
    );
  }
  return warnings.flat();
}

/** An attribute or a secret that a client counts on. */
export async function missingInDatabase(
  installation: Pick<Core, "attributes"> & { db: Queries },
  client: Client,
): Promise<string[]> {
  const lacksSecret =
    client.keepsSecret && !(await findStoredClient(installation.db, client.clientID))?.secretHash;
  return [
    ...claimWarnings(installation, client),
    ...about(client, lacksSecret ? [NO_SECRET_TO_KEEP] : []),
  ];
}

/** No mistake in a file, as the attribute may be defined later. */
function claimWarnings(
  { attributes }: Pick<Core, "attributes">,
  { clientID, claims }: Client,
): string[] {
  return claims
    .filter((claim) => isAttributeName(claim) && !attributes.some(({ name }) => name === claim))
    .map(
      (claim) =>
        `Client ${clientID}: claims has "${claim}", and there is no attribute of that name. Correct it, or define the attribute`,
    );
}
