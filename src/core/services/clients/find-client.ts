import type { Queries } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import type { Client } from "../../model/client.ts";
import { CLIENT_ID } from "../../model/client-definition.ts";
import { OWN_CLIENT_ID, ownClient, registeredIdOf, viaClient } from "../../model/own-client.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { isSelfRegisteredId } from "../../model/self-registered.ts";
import type { Success } from "../../outcome.ts";
import { findSelfRegistration } from "./self-registered-store.ts";
import { findStoredClient, findStoredClients } from "./store.ts";

export type ClientRefusal = Refused<"client_missing" | "client_not_found">;

const ONLY_OPENID =
  "This client is a third party, so it can sign people in only with OpenID Connect";

/** A registered first-party client. Only the hosted pages may ask for one of Foyer's own. */
export async function findClient(
  core: Core,
  clientID: string | undefined,
  { isHosted = false } = {},
): Promise<Success<{ client: Client }> | ClientRefusal> {
  if (clientID === undefined) {
    return refuse("client_missing");
  }
  const mayBeNamed = isHosted || CLIENT_ID.test(clientID);
  const client = mayBeNamed ? await clientNamed(core, clientID) : undefined;
  // Every route that takes a password or gives a token for the account API asks here.
  if (client?.thirdParty) {
    return { ...refuse("client_not_found"), message: ONLY_OPENID };
  }
  return client ? { ok: true, client } : refuse("client_not_found");
}

/** For OpenID Connect: a third party too, and none of Foyer's own. */
export async function findAnyParty(core: Core, clientID: string): Promise<Client | undefined> {
  return registeredIdOf(clientID) === clientID ? clientNamed(core, clientID) : undefined;
}

/** Any client that a flow or a token can name, Foyer's own included. */
export function clientNamed(
  core: Core,
  clientID: string | null | undefined,
): Promise<Client | undefined> {
  return readClient(core, core.db, clientID);
}

/** The file comes first. Stored clients are not cached, so a change holds at once on every node. */
export async function readClient(
  core: Core,
  db: Queries,
  clientID: string | null | undefined,
): Promise<Client | undefined> {
  if (clientID === OWN_CLIENT_ID) {
    return ownClient(core.settings);
  }
  const id = registeredIdOf(clientID);
  const client = id === undefined ? undefined : await readRegistered(core, db, id);
  return client && id !== clientID ? viaClient(core.settings, client) : client;
}

async function readRegistered(core: Core, db: Queries, id: string): Promise<Client | undefined> {
  if (CLIENT_ID.test(id)) {
    const inFile = core.fileClients.get(id);
    if (inFile?.keepsSecret) {
      const stored = await findStoredClient(db, id);
      return { ...inFile, secretHash: stored?.secretHash ?? inFile.secretHash };
    }
    return inFile ?? findStoredClient(db, id);
  }
  const mayBeStored = core.settings.isRegistrationOpen && isSelfRegisteredId(id);
  return mayBeStored ? (await findSelfRegistration(db, id))?.client : undefined;
}

export function allClients(core: Core): Promise<Client[]> {
  return readClients(core, core.db);
}

export async function readClients(core: Core, db: Queries): Promise<Client[]> {
  const stored = await findStoredClients(db);
  const unshadowed = stored.filter(({ clientID }) => !core.fileClients.has(clientID));
  return [...core.fileClients.values(), ...unshadowed];
}

/** By ID, for a list of things that each name a client. One that is gone has none. */
export async function namesOfClients(
  core: Core,
  things: { clientID?: string | null | undefined }[],
): Promise<Map<string | null | undefined, string>> {
  const ids = new Set(things.map(({ clientID }) => clientID ?? ""));
  const strangers = [...ids].filter(isSelfRegisteredId).map((id) => clientNamed(core, id));
  const clients = [...(await allClients(core)), ...(await Promise.all(strangers))];
  return new Map(clients.flatMap((client) => (client ? [[client.clientID, client.name]] : [])));
}

/** Undefined for a text that no client can have, and that the database may not take. */
export function ifClientId(text: unknown): string | undefined {
  const isId = typeof text === "string" && (CLIENT_ID.test(text) || isSelfRegisteredId(text));
  return isId ? text : undefined;
}
