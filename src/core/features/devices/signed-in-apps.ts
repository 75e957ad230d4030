import type { Core } from "../../core.ts";
import type { Caller } from "../../model/actor.ts";
import type { Client } from "../../model/client.ts";
import { registeredIdOf } from "../../model/own-client.ts";
import { allClients } from "../../services/clients/find-client.ts";
import { DEVICES_ON_A_PAGE } from "./devices.ts";
import { findDeviceTokens } from "./store.ts";

export interface SignedInApp {
  client: Client;
  /** Its latest sign-in. */
  issuedAt: number;
  /** Whether the caller's own browser is signed in to it. */
  isHere: boolean;
}

/** The operator's own apps that hold a token of the caller's account. Third parties have consents. */
export async function signedInAppsOf(core: Core, caller: Caller): Promise<SignedInApp[]> {
  const range = { skip: 0, size: DEVICES_ON_A_PAGE };
  const tokens = await findDeviceTokens(core, caller.account.id, range);
  const apps = (await allClients(core)).flatMap((client) => {
    const own = tokens.filter(({ clientID }) => registeredIdOf(clientID) === client.clientID);
    const issuedAt = Math.max(...own.map((token) => token.issuedAt));
    const isHere = own.some(({ id }) => id === caller.tokenId);
    return own.length > 0 && !client.thirdParty ? [{ client, issuedAt, isHere }] : [];
  });
  return apps.sort((one, other) => other.issuedAt - one.issuedAt);
}
