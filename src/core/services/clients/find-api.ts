import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Api, isApi, isOwnResource, isSameResource, ownApi } from "../../model/api.ts";
import { findStoredApi, findStoredApis } from "./store.ts";

/** The file comes first, as it does for clients. */
export async function findApi(core: Core, resource: string): Promise<Api | undefined> {
  if (isOwnResource(core.settings, resource)) {
    return ownApi(core.settings);
  }
  const inFile = apisInFile(core).find((api) => isSameResource(api.resource, resource));
  // PostgreSQL takes no NUL, and no resource has one.
  if (inFile || !/^[!-~]+$/.test(resource)) {
    return inFile;
  }
  const stored = await findStoredApi(core.db, resource);
  return stored && isApi(stored) && !core.fileClients.has(stored.clientID) ? stored : undefined;
}

/** Without Foyer's own. */
export async function findApis(core: Core, db: Queries): Promise<Api[]> {
  const inFile = apisInFile(core);
  const isShadowed = ({ clientID, resource }: Api): boolean =>
    core.fileClients.has(clientID) || inFile.some((api) => isSameResource(api.resource, resource));
  const stored = (await findStoredApis(db)).filter(isApi);
  return [...inFile, ...stored.filter((api) => !isShadowed(api))];
}

function apisInFile({ fileClients }: Core): Api[] {
  return [...fileClients.values()].filter(isApi);
}
