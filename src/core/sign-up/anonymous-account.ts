import { isRestricted } from "../clients/admission.ts";
import type { Client } from "../clients/client.ts";
import { MAX_TOKEN_LIFETIME } from "../clients/definition.ts";
import { clientNamed } from "../clients/find-client.ts";
import type { Core } from "../core.ts";
import { refuse } from "../outcome.ts";
import { type Forbidden, isAdministrator } from "../permissions/permissions.ts";
import type { RateLimited } from "../rate-limits/rate-limits.ts";
import { completeSignIn, type SignedIn, type StepRefusal } from "../sign-in/complete-sign-in.ts";
import { authenticateIfPresent, type TokenRefusal } from "../tokens/authenticate.ts";
import type { Visitor } from "../visitors/visitor.ts";
import { type CreationRefusal, createAccount } from "./create-account.ts";

export interface AnonymousRequest {
  client?: Client | undefined;
  visitor: Visitor;
  invite?: string | undefined;
  token?: string | undefined;
  name?: string | undefined;
  /** Only an administrator may give any. */
  permissions?: string[] | undefined;
}

export type AnonymousRefusal =
  CreationRefusal | TokenRefusal | Forbidden | RateLimited | StepRefusal;

/** An account whose only way in is its one token, which therefore lasts a hundred years. */
export async function createAnonymousAccount(
  core: Core,
  request: AnonymousRequest,
): Promise<SignedIn | AnonymousRefusal> {
  const { visitor, invite, name, permissions = [] } = request;
  const authenticated = await authenticateIfPresent(core, request.token);
  if (!authenticated.ok) {
    return authenticated;
  }
  const { session } = authenticated;
  const admin = session && (await isAdministrator(core, session)) ? session : undefined;
  if (!admin && permissions.length > 0) {
    return refuse("forbidden");
  }
  const limited = await core.rateLimits.count("sign-up", visitor);
  if (limited) {
    return limited;
  }

  const client = request.client ?? (await clientNamed(core, admin?.clientID));
  // Its token would be refused, and nobody could ever reach the account.
  if (isRestricted(client ?? visitor.backend)) {
    return refuse("not_in_group");
  }
  const entry = admin ? { granted: permissions } : { invite };
  const recipient = { client, visitor, lifetime: MAX_TOKEN_LIFETIME };
  return core.db.transaction(async (trx) => {
    const details = { name, language: visitor.language };
    const cause = admin ? { ...admin, visitor } : recipient;
    const created = await createAccount(core, trx, details, entry, cause);
    return created.ok ? completeSignIn(core, trx, created.account, recipient) : created;
  });
}
