import type { Core } from "../../core.ts";
import { checkSessionFor, type SessionRefusal } from "../../flows/sign-in/continue-as.ts";
import { grantAttempt } from "../../flows/sign-in/grants.ts";
import type { Caller } from "../../model/actor.ts";
import type { Client } from "../../model/client.ts";
import { hasSignInPages, kindOf } from "../../model/client-kinds.ts";
import { type NotFound, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { findAnyParty } from "../../services/clients/find-client.ts";
import { findGroupNames } from "../../services/groups/member-store.ts";

export interface Trial {
  client: Client;
  groups: string[];
  /** Undefined if the client admits the caller. */
  refusal: SessionRefusal | undefined;
}

/**
 * Asks what a protocol asks before it hands a sign-in to the app, and issues nothing. It takes no rights,
 * as anyone learns as much by signing in to that app.
 */
export async function tryClient(
  core: Core,
  caller: Caller,
  clientID: string,
): Promise<Success<Trial> | NotFound> {
  const client = await findAnyParty(core, clientID);
  if (!client || client.selfRegistered || !hasSignInPages(client)) {
    return refuse("not_found");
  }
  const attempt = grantAttempt(
    kindOf(client) === "proxy" ? "proxy" : "openid",
    client,
    caller.meta,
  );
  const refusal = await checkSessionFor(core, attempt, caller);
  return { ok: true, client, refusal, groups: await findGroupNames(core.db, caller.account.id) };
}
