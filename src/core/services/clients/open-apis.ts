import type { Core } from "../../core.ts";
import { ownApi, scopesForItself, scopesForPeople } from "../../model/api.ts";
import type { Client } from "../../model/client.ts";
import { findApis } from "./find-api.ts";

type OpenApis = { resource: string; scopes: string[] }[];

/** The APIs and scopes that a client can ask for now, which may be less than it lists. */
export async function apisOpenTo(
  core: Core,
  client: Client,
): Promise<{ forPeople: OpenApis; forItself: OpenApis }> {
  const apis = [...(await findApis(core, core.db)), ownApi(core.settings)];
  const openBy = (scopesFor: typeof scopesForPeople): OpenApis =>
    apis.flatMap((api) => {
      const scopes = scopesFor(client, api)?.map(({ name }) => name);
      return scopes ? [{ resource: api.resource, scopes }] : [];
    });
  return { forPeople: openBy(scopesForPeople), forItself: openBy(scopesForItself) };
}
