import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Api, isNamedBy, limitsToReading, ownApi, scopesForItself } from "../../model/api.ts";
import type { ApiScope, Client } from "../../model/client.ts";
import { OWN_CLIENT_ID } from "../../model/own-client.ts";
import { findApis } from "./find-api.ts";

/** The scopes of a client's token for itself. Undefined if it may not use the API at all. */
export function findOwnScopes(
  core: Core,
  client: Client,
  api: Api,
): Promise<ApiScope[] | undefined> {
  return readOwnScopes(core, core.db, client, api);
}

async function readOwnScopes(
  core: Core,
  db: Queries,
  client: Client,
  api: Api,
): Promise<ApiScope[] | undefined> {
  const scopes = scopesForItself(client, api);
  const onlyReads =
    scopes && api.clientID === OWN_CLIENT_ID && (await hasStrayLimit(core, db, client, api));
  return onlyReads ? scopes.filter(({ name }) => name === "read") : scopes;
}

/** A limit that names no API may be for Foyer under a mistyped or an earlier FOYER_URL, so it holds. */
async function hasStrayLimit(core: Core, db: Queries, client: Client, own: Api): Promise<boolean> {
  const limits = client.resources.filter(limitsToReading);
  if (limits.length === 0 || client.resources.some(({ resource }) => isNamedBy(own, resource))) {
    return false;
  }
  const apis = await findApis(core, db);
  return limits.some(({ resource }) => !apis.some((api) => isNamedBy(api, resource)));
}

/** Whether a client's own server may. Its `resources` can keep an admin client to reading. */
export async function mayChangeAccounts(core: Core, db: Queries, client: Client): Promise<boolean> {
  const asBackend = { ...client, clientCredentials: true };
  const scopes = await readOwnScopes(core, db, asBackend, ownApi(core.settings));
  return scopes?.some(({ name }) => name === "write") ?? false;
}
