import type { Queries, Transaction } from "../../../../platform/database/database.ts";
import type { Core } from "../../../core.ts";
import { authorizeToken } from "../../../flows/authorization/authorize.ts";
import { grantedAccess } from "../../../flows/authorization/scopes.ts";
import { type Client, isOpenIdClient } from "../../../model/client.ts";
import {
  clearDoubts,
  clearSids,
  closeSessions,
  findLiveSids,
  findUnsettledAccounts,
  lockUnsettledGrants,
  type UnsettledGrant,
} from "../../../services/outbox/app-session-store.ts";
import { queueLogouts, readListeners } from "../../../services/outbox/queue-logout.ts";
import { findTokenById } from "../../../services/tokens/find-store.ts";
import { endTokensById } from "../../../services/tokens/store.ts";

/** Their accounts are locked meanwhile, and on SQLite everything is. */
const GRANTS_AT_ONCE = 100;

/**
 * Turns some ended grants into logouts in the outbox, in one transaction, so that each is sent once
 * whatever crashes and however many nodes do this. Returns whether it settled any.
 */
export async function settleGrants(core: Core): Promise<boolean> {
  const accountIds = await findUnsettledAccounts(core.db, GRANTS_AT_ONCE);
  if (accountIds.length === 0) {
    return false;
  }
  return core.db.transaction(async (trx) => {
    const grants = await lockUnsettledGrants(trx, accountIds, GRANTS_AT_ONCE);
    const listeners = await readListeners(core, trx, grants);
    const ended = [
      ...grants.filter(({ endedAt }) => endedAt !== null),
      ...(await judgeDoubted(core, trx, grants, listeners)),
    ];
    const heard = ended.filter(({ clientID }) => listeners.has(clientID));
    if (heard.length > 0) {
      const now = core.clock.now();
      const live = new Set(await findLiveSids(trx, heard, now));
      const over = heard.filter(({ sid }) => !live.has(sid));
      await queueLogouts(core, trx, over);
      await closeSessions(trx, over, now);
    }
    await clearSids(trx, idsOf(ended));
    return grants.length > 0;
  });
}

/** Ends and returns those that are turned away. An app that has been told must not get them back. */
async function judgeDoubted(
  core: Core,
  trx: Transaction,
  grants: UnsettledGrant[],
  listeners: Map<string, Client>,
): Promise<UnsettledGrant[]> {
  const doubted = grants.filter(({ endedAt }) => endedAt === null);
  const denied: UnsettledGrant[] = [];
  for (const grant of doubted) {
    const client = listeners.get(grant.clientID);
    if (client && (await isTurnedAway(core, trx, client, grant.id))) {
      denied.push(grant);
    }
  }
  if (doubted.length > 0) {
    await clearDoubts(trx, idsOf(doubted));
    await endTokensById(trx, idsOf(denied), core.clock.now());
  }
  return denied;
}

/** Whether the client as it is now would refuse to refresh this grant, whatever its age. */
export async function isTurnedAway(
  core: Core,
  db: Queries,
  client: Client,
  grantId: string,
): Promise<boolean> {
  const grant = await findTokenById(db, ["grant"], grantId);
  return (
    !grant ||
    !isOpenIdClient(client) ||
    (await authorizeToken(core, db, grant)) !== undefined ||
    (await grantedAccess(core, db, client, grant)) === undefined
  );
}

function idsOf(grants: UnsettledGrant[]): string[] {
  return grants.map(({ id }) => id);
}
