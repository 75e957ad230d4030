import { toIsoTime } from "../../../platform/clock.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import type { Core } from "../../core.ts";
import { type Account, summarizeAccount } from "../../model/account.ts";
import type { EventKind } from "../../model/audit-event.ts";
import type { Group } from "../../model/group.ts";
import { valuesOf } from "../attributes/values.ts";
import { findGroupNames } from "../groups/member-store.ts";
import { findEndpoints } from "./endpoint-store.ts";
import { enqueue } from "./outbox.ts";
import { queueOf, queueOfEndpoint } from "./queues.ts";

const CHANGED = "account.changed";

export const WEBHOOK_TYPES: Partial<Record<EventKind, string>> = {
  account_created: "account.created",
  email_verified: "account.verified",
  account_blocked: "account.blocked",
  account_deleted: "account.deleted",
  account_merged: "account.merged",
  // These reach all of a group's members, who may be too many for an event each.
  group_renamed: "group.changed",
  group_permissions_changed: "group.changed",
  group_deleted: "group.deleted",

  profile_changed: CHANGED,
  account_unblocked: CHANGED,
  account_activated: CHANGED,
  account_deactivated: CHANGED,
  permissions_changed: CHANGED,
  role_changed: CHANGED,
  email_added: CHANGED,
  email_changed: CHANGED,
  email_change_undone: CHANGED,
  email_removed: CHANGED,
  group_joined: CHANGED,
  group_left: CHANGED,
};

/** What an endpoint can be limited to. */
export const EVENT_TYPES: string[] = [...new Set(Object.values(WEBHOOK_TYPES))].sort();

interface Subject {
  account?: Account | undefined;
  mergedFrom?: Account;
  group?: Group | undefined;
  detail?: string | undefined;
}

/** Call in the transaction of the change. */
export async function queueWebhooks(
  core: Core,
  trx: Transaction,
  kind: EventKind,
  { account, mergedFrom, group, detail }: Subject,
): Promise<void> {
  const type = WEBHOOK_TYPES[kind];
  const queues = type ? await findQueuesFor(core, trx, type) : [];
  if (queues.length === 0) {
    return;
  }
  const data = account ? await describe(core, trx, account) : describeGroup(group, detail);
  const merge = mergedFrom && {
    fromAccountID: mergedFrom.uuid,
    fromImportedID: mergedFrom.importedID,
    intoAccountID: account?.uuid,
  };
  const message = { type, timestamp: toIsoTime(core.clock.now()), data: { ...merge, ...data } };
  for (const queue of queues) {
    await enqueue(core, trx, queue, message);
  }
}

async function findQueuesFor(core: Core, trx: Transaction, type: string): Promise<string[]> {
  const stored = (await findEndpoints(trx)).filter(
    ({ disabledAt, types }) => disabledAt === null && (types.length === 0 || types.includes(type)),
  );
  const urls = core.settings.webhooks?.urls ?? [];
  return [...urls.map(queueOf), ...stored.map(({ id }) => queueOfEndpoint(id))];
}

async function describe(core: Core, trx: Transaction, account: Account): Promise<object> {
  if (account.state === "deleted") {
    return { accountID: account.uuid };
  }
  const { hasPassword: _, hasTOTP: __, ...profile } = summarizeAccount(account);
  return {
    ...profile,
    groups: await findGroupNames(trx, account.id),
    attributes: await valuesOf(core, trx, account),
  };
}

/** Of one that is deleted, only the name is left. */
function describeGroup(group: Group | undefined, name: string | undefined): object {
  if (!group) {
    return { name };
  }
  const { id, ...rest } = group;
  return { groupID: id, ...rest };
}
