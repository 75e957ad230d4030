import type { Core } from "../../core.ts";
import { ownApi, scopesForPeople } from "../../model/api.ts";
import type { ApiScope, Client } from "../../model/client.ts";
import { findApis } from "./find-api.ts";
import { findOwnScopes } from "./own-scopes.ts";

type OpenApis = { resource: string; scopes: string[] }[];

/** The APIs and scopes that a client can ask for now, which may be less than it lists. */
export async function apisOpenTo(
  core: Core,
  client: Client,
): Promise<{ forPeople: OpenApis; forItself: OpenApis }> {
  const apis = [...(await findApis(core, core.db)), ownApi(core.settings)];
  const openWith = (found: (ApiScope[] | undefined)[]): OpenApis =>
    apis.flatMap(({ resource }, index) => {
      const scopes = found[index]?.map(({ name }) => name);
      return scopes ? [{ resource, scopes }] : [];
    });
  const ownScopes = await Promise.all(apis.map((api) => findOwnScopes(core, client, api)));
  return {
    forPeople: openWith(apis.map((api) => scopesForPeople(client, api))),
    forItself: openWith(ownScopes),
  };
}
