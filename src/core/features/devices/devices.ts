import type { Core } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { type Actor, isOperator } from "../../model/actor.ts";
import { registeredIdOf } from "../../model/own-client.ts";
import { type Forbidden, type NotFound, refuse } from "../../model/refusals.ts";
import type { Protocol } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { allClients } from "../../services/clients/find-client.ts";
import { changeAccount } from "../../services/permissions/change-account.ts";
import { endPausedAttempts } from "../../services/tokens/paused-attempt-store.ts";
import { endDeviceTokens, findDeviceTokens } from "./store.ts";

const MAX_TOKENS_SHOWN = 200;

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
export async function devicesOf(core: Core, account: Account): Promise<SignedInDevice[]> {
  const tokens = await findDeviceTokens(core.db, account.id, core.clock.now(), MAX_TOKENS_SHOWN);
  const clients = await allClients(core);
  const devices = new Map<string, SignedInDevice>();

  for (const { clientID, ...token } of tokens) {
    const device = devices.get(token.id) ?? { ...token, apps: [] };
    devices.set(device.id, device);
    const app = clients.find((one) => one.clientID === clientID)?.name ?? registeredIdOf(clientID);
    if (app && !device.apps.includes(app)) {
      device.apps.push(app);
    }
  }
  return [...devices.values()];
}

export function endDevice(
  core: Core,
  actor: Actor,
  accountUuid: string,
  deviceId: string,
): Promise<Success | Forbidden | NotFound> {
  return changeAccount(core, actor, { uuid: accountUuid, mayOwner: true }, async (trx, account) => {
    if ((await endDeviceTokens(trx, account.id, { only: deviceId }, core.clock.now())) === 0) {
      return refuse("not_found");
    }
    await recordEvent(core, trx, "signed_out", actor, { account });
    return { ok: true as const };
  });
}

/** All of the account's devices, but the one that asks. */
export function endOtherDevices(
  core: Core,
  actor: Actor,
  accountUuid: string,
): Promise<Success | Forbidden | NotFound> {
  return changeAccount(core, actor, { uuid: accountUuid, mayOwner: true }, async (trx, account) => {
    const except = isOperator(actor) ? undefined : actor.tokenId;
    const now = core.clock.now();
    await endDeviceTokens(trx, account.id, { except }, now);
    // A sign-in that waits at a step counts as another device.
    await endPausedAttempts(trx, account.id, now);
    await recordEvent(core, trx, "tokens_ended", actor, { account });
    return { ok: true as const };
  });
}
