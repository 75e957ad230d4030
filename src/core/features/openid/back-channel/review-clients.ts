import type { Queries } from "../../../../platform/database/database.ts";
import type { Core } from "../../../core.ts";
import { isRestricted } from "../../../flows/authorization/authorize.ts";
import { type Client, isOpenIdClient } from "../../../model/client.ts";
import { groupKey } from "../../../model/group.ts";
import { findMemberships } from "../../../services/groups/member-store.ts";
import {
  doubtGrants,
  findOpenGrants,
  type OpenGrant,
} from "../../../services/outbox/app-session-store.ts";
import { isTurnedAway } from "./settle-grants.ts";
import { findGroupIds, findStoredListeners } from "./store.ts";

// A tightened client or a deleted group ends no grant: it is only refused at its next use. So the
// grants of a client that takes logout tokens are gone through when its terms change. They are at
// each start too, as the clients file may have changed, or a crash have cut a review short.

const GRANTS_AT_ONCE = 500;

interface Review {
  /** All that decides whom the client admits. */
  terms: string;
  after?: OpenGrant | undefined;
  isDone?: boolean;
}

/** Makes a function that takes each review a page further, and returns whether there was any. */
export function createReviewer(core: Core): () => Promise<boolean> {
  let reviews = new Map<string, Review>();

  return async () => {
    const stored = await findStoredListeners(core.db);
    const inFile = [...core.fileClients.values()].filter((client) => client.backchannelLogoutURI);
    const unshadowed = stored.filter(({ clientID }) => !core.fileClients.has(clientID));
    const clients = [...inFile, ...unshadowed].filter(mayTurnAway);
    const names = clients.flatMap(({ allowedGroups }) => allowedGroups);
    const groupIds = await findGroupIds(core.db, names);

    const current = new Map<string, Review>();
    let wasAny = false;
    for (const client of clients) {
      const groups = client.allowedGroups.map((name) => groupIds.get(groupKey(name)));
      const terms = JSON.stringify([client, groups]);
      const earlier = reviews.get(client.clientID);
      const review = earlier?.terms === terms ? earlier : { terms };
      wasAny ||= !review.isDone;
      current.set(client.clientID, review.isDone ? review : await goOn(core, client, review));
    }
    reviews = current;
    return wasAny;
  };
}

function mayTurnAway(client: Client): boolean {
  const { disabledStrategies, thirdParty } = client;
  return (
    isRestricted(client) || disabledStrategies.length > 0 || thirdParty || !isOpenIdClient(client)
  );
}

/** Only raises doubts. Each is judged again with its account locked. */
async function goOn(core: Core, client: Client, { terms, after }: Review): Promise<Review> {
  const { db } = core;
  const grants = await findOpenGrants(db, client.clientID, { after, limit: GRANTS_AT_ONCE });
  const groupsOf = await readGroups(db, grants);

  // One grant stands for all that are alike in what the rules ask about. Consent is each account's own.
  const verdicts = new Map<string, boolean>();
  const doubted: string[] = [];
  for (const grant of grants) {
    const { id, accountId, methods } = grant;
    const groups = groupsOf.get(accountId);
    const likeness = [groups, methods, client.thirdParty && accountId].join();
    const isDoubted = verdicts.get(likeness) ?? (await isTurnedAway(core, db, client, id));
    // An account that has just joined a group no longer stands for those that it was like.
    if (!verdicts.has(likeness) && (await readGroups(db, [grant])).get(accountId) === groups) {
      verdicts.set(likeness, isDoubted);
    }
    if (isDoubted) {
      doubted.push(id);
    }
  }
  if (doubted.length > 0 && !(await doubtGrants(db, doubted))) {
    return { terms, after };
  }
  return { terms, after: grants.at(-1), isDone: grants.length < GRANTS_AT_ONCE };
}

/** By account, the IDs of its groups as one text. */
async function readGroups(db: Queries, grants: OpenGrant[]): Promise<Map<number, string>> {
  const groupsOf = new Map(grants.map(({ accountId }) => [accountId, ""]));
  for (const { accountId, id } of await findMemberships(db, [...groupsOf.keys()])) {
    groupsOf.set(accountId, groupsOf.get(accountId) + id);
  }
  return groupsOf;
}
