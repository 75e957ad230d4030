import type { Core } from "../../core.ts";
import { isRestricted } from "../../flows/authorization/authorize.ts";
import { checkOptionalToken } from "../../flows/authorization/check-token.ts";
import {
  beginSignIn,
  completeSignIn,
  provedBy,
  type SignedIn,
} from "../../flows/sign-in/sign-in.ts";
import { createAccount } from "../../flows/sign-up/create-account.ts";
import { MAX_TOKEN_LIFETIME } from "../../model/client-definition.ts";
import { refuse } from "../../model/refusals.ts";
import { clientOf, type SignInAttempt } from "../../model/sign-in-attempt.ts";
import type { Refusal } from "../../outcome.ts";
import { clientNamed } from "../../services/clients/find-client.ts";
import { isAdministrator } from "../../services/permissions/permissions.ts";

export interface AnonymousRequest {
  invite?: string | undefined;
  token?: string | undefined;
  name?: string | undefined;
  /** Only an administrator may give any. */
  permissions?: string[] | undefined;
}

/** An account that only its one token opens, which therefore lasts a hundred years. */
export async function createAnonymousAccount(
  core: Core,
  given: SignInAttempt,
  request: AnonymousRequest,
): Promise<SignedIn | Refusal> {
  const { meta } = given;
  const { invite, name, permissions = [] } = request;
  const checked = await checkOptionalToken(core, request.token);
  if (!checked.ok) {
    return checked;
  }
  const { session } = checked;
  const admin = session && (await isAdministrator(core, session)) ? session : undefined;
  if (!admin && permissions.length > 0) {
    return refuse("forbidden");
  }
  const refusal = await beginSignIn(core, given, "anonymous", "sign-up");
  if (refusal) {
    return refusal;
  }

  const client = given.client ?? (await clientNamed(core, admin?.clientID));
  const attempt = { ...given, client, lifetime: MAX_TOKEN_LIFETIME };
  // Its token would be refused, and nobody could ever reach the account.
  if (isRestricted(clientOf(attempt))) {
    return refuse("not_in_group");
  }
  const permit = admin ? { granted: permissions } : { invite };
  return core.db.transaction(async (trx) => {
    const details = { name, language: meta.language };
    const initiator = admin ? { ...admin, meta } : attempt;
    const created = await createAccount(core, trx, details, permit, initiator);
    return created.ok
      ? completeSignIn(core, trx, provedBy(core, attempt, created.account, ["anonymous"]))
      : created;
  });
}
