import type { SignInStep } from "../../core.ts";
import { allowsStrategy, type Client } from "../../model/client.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import { clientOf } from "../../model/sign-in-attempt.ts";
import type { FirstMethod } from "../../model/sign-in-method.ts";

/** Applies a client's `disableStrategies`. A method asks too, before it looks at any secret. */
export function checkMethodAllowed(
  client: Client | undefined,
  method: FirstMethod,
): Refused<"strategy_disabled"> | undefined {
  return client && !allowsStrategy(client, method) ? refuse("strategy_disabled") : undefined;
}

export const clientAccessStep: SignInStep = {
  name: "client-access",
  check: (_core, _db, attempt) => checkMethodAllowed(clientOf(attempt), attempt.proof.methods[0]),
};
