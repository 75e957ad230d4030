import { causeOf } from "../../../platform/operator-error.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { registeredIdOf } from "../../model/own-client.ts";
import { type RefusedRequest, toKeptText } from "../../model/refused-request.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { findAnyParty } from "./find-client.ts";
import { foldRefusedRequest } from "./refused-request-store.ts";

export type RefusalToRecord = Pick<RefusedRequest, "protocol" | "error" | "description"> & {
  clientID: string | undefined;
  parameter?: RefusedRequest["parameter"] | undefined;
  received?: string | undefined;
};

/** For the administrator's list. Anyone can cause this, and the answer never depends on it. */
export async function recordRefusedRequest(
  core: Core,
  meta: RequestMeta,
  refused: RefusalToRecord,
): Promise<void> {
  try {
    if (await core.rateLimits.count("refusal", meta)) {
      return;
    }
    const named = registeredIdOf(refused.clientID);
    const client = named === undefined ? undefined : await findAnyParty(core, named);
    const isOperators = client !== undefined && !client.selfRegistered;
    const clientID = client?.clientID ?? keptOrNull(refused.clientID);
    // An ID that exists is not what is wrong, as when that client lacks the protocol.
    const parameter = client && refused.parameter === "client_id" ? undefined : refused.parameter;
    const request = {
      ...refused,
      clientID,
      description: toKeptText(refused.description),
      parameter: parameter ?? null,
      received: parameter === "client_id" ? clientID : keptOrNull(parameter && refused.received),
      receivedHash: parameter && refused.received ? hashSecret(refused.received) : null,
    };
    await foldRefusedRequest(
      core.db,
      isOperators ? client.clientID : "",
      request,
      core.clock.now(),
    );
  } catch (error) {
    core.log.warn(`Could not list a refused request: ${causeOf(error)}`);
  }
}

function keptOrNull(text: string | null | undefined): string | null {
  return text ? toKeptText(text) : null;
}
