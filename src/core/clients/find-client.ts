import { matchesHash } from "../../platform/secrets.ts";
import type { Core } from "../core.ts";
import { type Refusals, refuse, type Success } from "../outcome.ts";
import type { Client } from "./client.ts";

export type ClientRefusal = Refusals<"client_missing" | "client_not_found">;

export async function findClient(
  core: Core,
  clientID: string | undefined,
): Promise<Success<{ client: Client }> | ClientRefusal> {
  if (clientID === undefined) {
    return refuse("client_missing");
  }
  const client = core.fileClients.get(clientID);
  return client ? { ok: true, client } : refuse("client_not_found");
}

/** A client that has no secret can never be proved. */
export async function authenticateClient(
  core: Core,
  clientID: string,
  secret: string,
): Promise<Client | undefined> {
  const found = await findClient(core, clientID);
  const isProved =
    found.ok && found.client.secretHash && matchesHash(secret, found.client.secretHash);
  return isProved ? found.client : undefined;
}
