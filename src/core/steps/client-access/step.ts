import type { Core, SignInStep } from "../../core.ts";
import { hasRank } from "../../model/admin-role.ts";
import {
  allowsStrategy,
  type ClientLimits,
  isBackendOnly,
  isPublicOpenIdOnly,
} from "../../model/client.ts";
import { endsAtFoyer } from "../../model/own-client.ts";
import { type FreshSignInNeeded, type Refused, refuse } from "../../model/refusals.ts";
import { clientsOf, type ProvedAttempt, type SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { FirstMethod } from "../../model/sign-in-method.ts";
import { freshFor } from "../../services/permissions/freshness.ts";

/** Applies `disableStrategies`. A method asks too, before it looks at any secret. */
export function checkMethodAllowed(
  clients: ClientLimits[],
  method: FirstMethod,
): Refused<"strategy_disabled"> | undefined {
  const isAllowed = clients.every((client) => allowsStrategy(client, method));
  return isAllowed ? undefined : refuse("strategy_disabled");
}

/** Under FOYER_STRICT, a login API cannot get round a client's secret, or round its PKCE. */
export function checkClientAuthenticated(
  { settings }: Core,
  { client, meta }: SignInAttempt,
): Refused<"client_secret_needed" | "strategy_disabled"> | undefined {
  if (!settings.isStrict || !client || meta.backend?.clientID === client.clientID) {
    return undefined;
  }
  if (isBackendOnly(client)) {
    return refuse("client_secret_needed");
  }
  return isPublicOpenIdOnly(client) ? refuse("strategy_disabled") : undefined;
}

export function yieldsAdminToken({ protocol, client, account }: ProvedAttempt): boolean {
  const isForAdminClient = protocol === "entrecode" && client?.admin && !endsAtFoyer(client);
  return Boolean(isForAdminClient) && hasRank(account);
}

/** An admin token can do what the console asks a fresh sign-in for, so getting one takes that too. */
export function checkFreshForAdmin(
  core: Core,
  attempt: ProvedAttempt,
): FreshSignInNeeded | undefined {
  // Only a token for an admin client adds a method to an administrator's account.
  const isEnough = attempt.proof.isFromToken || freshFor(core, attempt.proof) >= 0;
  return !isEnough && yieldsAdminToken(attempt) ? refuse("fresh_sign_in_needed") : undefined;
}

export const clientAccessStep: SignInStep = {
  name: "client-access",
  check: (core, _db, attempt) =>
    checkMethodAllowed(clientsOf(attempt), attempt.proof.methods[0]) ??
    checkFreshForAdmin(core, attempt),
};
