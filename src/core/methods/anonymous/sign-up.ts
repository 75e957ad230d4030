import type { Core } from "../../core.ts";
import { completeSignIn, type SignedIn, type StepRefusal } from "../../flows/sign-in/sign-in.ts";
import { type CreationRefusal, createAccount } from "../../flows/sign-up/create-account.ts";
import type { Client } from "../../model/client.ts";
import { MAX_TOKEN_LIFETIME } from "../../model/client-definition.ts";
import {
  type Forbidden,
  type RateLimited,
  refuse,
  type TokenRefusal,
} from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import { clientNamed } from "../../services/clients/find-client.ts";
import { isAdministrator } from "../../services/permissions/permissions.ts";
import { authenticateIfPresent } from "../../services/tokens/sessions.ts";
import { isRestricted } from "../../steps/client-access/client-access.ts";

export interface AnonymousRequest {
  client?: Client | undefined;
  meta: RequestMeta;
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
  const { meta, invite, name, permissions = [] } = request;
  const authenticated = await authenticateIfPresent(core, request.token);
  if (!authenticated.ok) {
    return authenticated;
  }
  const { session } = authenticated;
  const admin = session && (await isAdministrator(core, session)) ? session : undefined;
  if (!admin && permissions.length > 0) {
    return refuse("forbidden");
  }
  const limited = await core.rateLimits.count("sign-up", meta);
  if (limited) {
    return limited;
  }

  const client = request.client ?? (await clientNamed(core, admin?.clientID));
  // Its token would be refused, and nobody could ever reach the account.
  if (isRestricted(client ?? meta.backend)) {
    return refuse("not_in_group");
  }
  const permit = admin ? { granted: permissions } : { invite };
  const recipient = { client, meta, lifetime: MAX_TOKEN_LIFETIME };
  return core.db.transaction(async (trx) => {
    const details = { name, language: meta.language };
    const initiator = admin ? { ...admin, meta } : recipient;
    const created = await createAccount(core, trx, details, permit, initiator);
    return created.ok ? completeSignIn(core, trx, created.account, recipient) : created;
  });
}
