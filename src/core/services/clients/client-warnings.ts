import type { Queries } from "../../../platform/database/database.ts";
import { isLoopbackHost, type PublicUrl } from "../../../platform/settings/public-url.ts";
import type { Core } from "../../core.ts";
import { type Client, isConfidential } from "../../model/client.ts";
import { groupKey } from "../../model/group.ts";
import { findGroups } from "../groups/store.ts";

export function clientWarnings(client: Client, foyer: PublicUrl): string[] {
  const warnings = callbackWarnings(client, foyer);
  if (client.clientCredentials && !isConfidential(client)) {
    warnings.push("clientCredentials does nothing without a secret or jwks");
  }
  if (client.admin && !client.manageAccount) {
    warnings.push("admin does nothing while manageAccount is false");
  }
  return warnings.map((warning) => `Client ${client.clientID}: ${warning}`);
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

/** Such a name admits nobody. It is no mistake in itself, as the group may be made later. */
export async function unknownGroups(db: Queries, { allowedGroups }: Client): Promise<string[]> {
  const known =
    allowedGroups.length > 0 ? (await findGroups(db)).map(({ name }) => groupKey(name)) : [];
  return allowedGroups.filter((name) => !known.includes(groupKey(name)));
}

/** With those that only the database can tell. */
export async function allClientWarnings(core: Core, client: Client): Promise<string[]> {
  const aboutGroups = (await unknownGroups(core.db, client)).map(
    (name) =>
      `Client ${client.clientID}: allowedGroups has "${name}", and there is no group of that name. Correct it, or make the group`,
  );
  return [...clientWarnings(client, core.settings.url), ...aboutGroups];
}
