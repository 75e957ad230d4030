import type { Core } from "../../core.ts";
import { authorizeToken } from "../../flows/authorization/authorize.ts";
import { grantedAccess } from "../../flows/authorization/scopes.ts";
import type { SignedIn } from "../../flows/sign-in/sign-in.ts";
import type { Access } from "../../model/access.ts";
import { type Account, isUsable } from "../../model/account.ts";
import { type Client, isConfidential, isOpenIdClient } from "../../model/client.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { Session } from "../../model/session.ts";
import { findAccountByUuid } from "../../services/accounts/store.ts";
import { recordEvent, recordRefusal } from "../../services/audit/record-event.ts";
import { allClients, clientNamed, findAnyParty } from "../../services/clients/find-client.ts";
import { findGroupNames } from "../../services/groups/member-store.ts";
import { findTokenById } from "../../services/tokens/find-store.ts";
import { toSession } from "../../services/tokens/sessions.ts";
import { endToken } from "../../services/tokens/store.ts";

export async function hasOpenIdClient(core: Core): Promise<boolean> {
  return core.settings.isRegistrationOpen || (await allClients(core)).some(isOpenIdClient);
}

export async function findOpenIdClient(core: Core, clientID: string): Promise<Client | undefined> {
  const client = await findAnyParty(core, clientID);
  return client && isOpenIdClient(client) ? client : undefined;
}

/** An API needs nothing but a secret or a key to ask about the tokens that it is sent. */
export async function findAskingClient(core: Core, clientID: string): Promise<Client | undefined> {
  const client = await findAnyParty(core, clientID);
  return client && (isOpenIdClient(client) || isConfidential(client)) ? client : undefined;
}

/** Undefined unless it may sign in. */
export async function findSubject(
  core: Core,
  uuid: string,
): Promise<(Account & { groups: string[] }) | undefined> {
  const account = await findAccountByUuid(core.db, uuid);
  if (!account || !isUsable(account)) {
    return undefined;
  }
  return { groups: await findGroupNames(core.db, account.id), ...account };
}

export interface LiveGrant {
  id: string;
  account: Account;
  client: Client;
  access: Access;
  expiresAt: number;
  sid: string | null;
}

interface GrantUse {
  /** Another client that asks about the grant, and whose limits hold too. */
  asker?: Client | undefined;
  /** Set if it is to issue tokens, so that a refusal is logged. */
  meta?: RequestMeta;
}

/** Asked at every use of a code or token, so that a block or a change of groups holds at once. */
export async function findLiveGrant(
  core: Core,
  id: string,
  { asker, meta }: GrantUse = {},
): Promise<LiveGrant | undefined> {
  const token = await findTokenById(core.db, ["grant"], id);
  const client = await clientNamed(core, token?.clientID);
  if (!token || !client || !toSession(core, token).ok) {
    return undefined;
  }
  const denied = await authorizeToken(core, core.db, token, asker);
  if (denied && meta) {
    await recordRefusal(core, core.db, { protocol: "openid", client, meta }, token.account, denied);
  }
  const access = denied ? undefined : await grantedAccess(core, core.db, client, token);
  const { account, sid } = token;
  return access && { id, account, client, access, expiresAt: token.expiresAt ?? 0, sid };
}

/** As `findLiveGrant`, for one that this request has just opened. No token is issued with it. */
export async function describeNewGrant(
  core: Core,
  client: Client,
  { account, token }: SignedIn,
  { methods }: Session,
): Promise<LiveGrant | undefined> {
  const access = await grantedAccess(core, core.db, client, { account, methods });
  const { id, expiresAt } = token;
  return access && { id, account, client, access, expiresAt: expiresAt ?? 0, sid: null };
}

/** For a revocation, or a code or refresh token that was used twice. */
export function endGrant(core: Core, id: string, meta: RequestMeta): Promise<void> {
  return core.db.transaction(async (trx) => {
    const token = await findTokenById(trx, ["grant"], id);
    if (token && (await endToken(trx, id, core.clock.now()))) {
      const details = {
        account: token.account,
        clientID: token.clientID ?? undefined,
        detail: "openid",
      };
      await recordEvent(core, trx, "signed_out", { meta }, details);
    }
  });
}
