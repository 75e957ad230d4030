import type { Queries } from "../../../platform/database/database.ts";
import { asReader } from "../../../platform/database/reader.ts";
import { slicesOf } from "../../../platform/in-turns.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { findIdentities, IDENTITIES, type Identity } from "../../methods/upstream/store.ts";
import type { Account } from "../../model/account.ts";
import type { Actor } from "../../model/actor.ts";
import type { AttributeValues } from "../../model/attribute.ts";
import type { Group } from "../../model/group.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import type { Forbidden, NotFound } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import {
  type AccountFilter,
  type AccountOrder,
  findAccounts,
} from "../../services/accounts/list-store.ts";
import { matchAccounts } from "../../services/accounts/match-accounts.ts";
import { ATTRIBUTE_VALUES } from "../../services/attributes/store.ts";
import { readValues } from "../../services/attributes/values.ts";
import { findMemberships, GROUPS } from "../../services/groups/member-store.ts";
import { findAccountFor, requireOwnerOrAdmin } from "../../services/permissions/permissions.ts";
import { defineReadAhead } from "../../services/tokens/read-ahead-store.ts";
import { CHANGE_LINKS, findChangeLinks } from "./pending-email-store.ts";

/** Each may have dozens of groups and attributes, which are put together in one turn. */
const OVERVIEWS_AT_ONCE = 100;

export interface AccountOverview extends Account {
  identities: Identity[];
  groups: Group[];
  /** Undefined while no attribute is defined. */
  attributes: AttributeValues | undefined;
  hasPendingEmail: boolean;
}

const withOverview = defineReadAhead("account", [
  GROUPS,
  IDENTITIES,
  CHANGE_LINKS,
  ATTRIBUTE_VALUES,
]);

/** For a request that only reads: its token, with all that is shown of the token's own account. */
export function readAheadForAccount(core: Core, presented: string): Promise<Core> {
  return withOverview(core, { hash: hashSecret(presented) });
}

export async function readAccount(
  core: Core,
  actor: Actor,
  uuid: string,
): Promise<Success<{ account: AccountOverview }> | Forbidden | NotFound> {
  const opened = await findAccountFor(core, actor, uuid);
  return opened.ok ? { ok: true, account: await overviewOf(core, opened.account) } : opened;
}

export async function listAccounts(
  core: Core,
  actor: Actor,
  { search, ...filter }: Omit<AccountFilter, "among"> & { search?: string | undefined },
  request: PageRequest<AccountOrder>,
): Promise<Success<Page<AccountOverview>> | Forbidden> {
  const forbidden = await requireOwnerOrAdmin(core, actor, filter.uuid, "read");
  if (forbidden) {
    return forbidden;
  }
  const among = search?.trim() ? (await matchAccounts(core.reader, search)).accountIds : undefined;
  // An app's look-up of one account must not queue behind the console.
  const isLookup = (filter.uuid ?? filter.email) !== undefined;
  const reader = isLookup ? asReader(core.db) : core.reader;
  const { items, total } = await findAccounts(reader, { ...filter, among }, request);
  const overviews: AccountOverview[] = [];
  for (const some of slicesOf(items, OVERVIEWS_AT_ONCE)) {
    overviews.push(...some.map(await overviewsFor(core, reader, some)));
  }
  return { ok: true, total, items: overviews };
}

export async function overviewOf(core: Core, account: Account): Promise<AccountOverview> {
  return (await overviewsFor(core, core.db, [account]))(account);
}

/** The same few queries, however many accounts there are. */
async function overviewsFor(
  core: Core,
  db: Queries,
  accounts: Account[],
): Promise<(account: Account) => AccountOverview> {
  const ids = accounts.map(({ id }) => id);
  const identities = await findIdentities(db, ids);
  const memberships = await findMemberships(db, ids);
  const links = await findChangeLinks(db, ids);
  const pending = links.filter(({ expiresAt }) => expiresAt > core.clock.now());
  const valuesOf = await readValues(core, db, accounts);
  return (account) => ({
    attributes: valuesOf(account),
    identities: identities.filter(({ accountId }) => accountId === account.id),
    groups: memberships.filter(({ accountId }) => accountId === account.id),
    hasPendingEmail: pending.some(({ accountId }) => accountId === account.id),
    ...account,
  });
}
