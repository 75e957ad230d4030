import { inTurns } from "../../../platform/in-turns.ts";
import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { registeredIdOf } from "../../model/own-client.ts";
import type { Protocol } from "../../model/token.ts";
import { UUID } from "../../model/username.ts";
import { namesOfClients } from "../../services/clients/find-client.ts";
import { type DeviceRange, findDeviceId, findDeviceTokens } from "./store.ts";

export type { DeviceRange };

export const DEVICES_ON_A_PAGE = 500;

/** A browser with all the apps that it signed in to, or one sign-in through an API. */
export interface SignedInDevice {
  id: string;
  protocol: Protocol;
  name: string | null;
  /** The names of the clients. */
  apps: string[];
  ipAddress: string | null;
  userAgent: string | null;
  /** Its latest sign-in. */
  issuedAt: number;
}

/** Newest first. For an account that the caller has opened. */
export async function devicesOf(
  core: Core,
  account: Account,
  range: DeviceRange & { only?: string },
): Promise<SignedInDevice[]> {
  const tokens = await findDeviceTokens(core, account.id, range);
  const appNames = await namesOfClients(core, tokens);
  const devices = new Map<string, SignedInDevice>();

  for await (const { clientID, ...token } of inTurns(tokens)) {
    const device = devices.get(token.id) ?? { ...token, apps: [] };
    devices.set(device.id, device);
    const app = appNames.get(clientID) ?? registeredIdOf(clientID);
    if (app && !device.apps.includes(app)) {
      device.apps.push(app);
    }
  }
  return [...devices.values()];
}

/** By any ID that it has had. Undefined if it is signed out. */
export async function findDevice(
  core: Core,
  account: Account,
  id: string,
): Promise<SignedInDevice | undefined> {
  const only = UUID.test(id) && (await findDeviceId(core.db, account.id, id));
  return only ? (await devicesOf(core, account, { only, skip: 0, size: 1 }))[0] : undefined;
}
