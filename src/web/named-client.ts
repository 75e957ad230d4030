import type { Core } from "../core/core.ts";
import type { Client } from "../core/model/client.ts";
import { findClient } from "../core/services/clients/find-client.ts";

/**
 * The client that a link names, for a page to bear its name and lead back to it. Never a third party:
 * anyone can write such a link, and anyone may be able to register one.
 */
export async function clientInLink(
  core: Core,
  clientID: string | undefined,
): Promise<Client | undefined> {
  const found = await findClient(core, clientID, { isHosted: true });
  return found.ok ? found.client : undefined;
}
