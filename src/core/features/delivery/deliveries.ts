import { mapInTurns } from "../../../platform/in-turns.ts";
import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import type { Page, PageRequest } from "../../model/paging.ts";
import type { Forbidden } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { findMailOwners } from "../../services/mail/log-store.ts";
import {
  LOGOUT_QUEUE,
  MAIL_QUEUE,
  queueOfEndpoint,
  WEBHOOK_QUEUE,
} from "../../services/outbox/queues.ts";
import {
  countEntries,
  type EntryScope,
  findEntries,
  type ReviewedEntry,
} from "../../services/outbox/review-store.ts";
import type { OutboxState } from "../../services/outbox/store.ts";
import { requireAdmin } from "../../services/permissions/permissions.ts";
import { type Endpoint, hostOf, readEndpoints } from "./webhook-endpoints.ts";

export const CHANNELS = ["mail", "webhook", "logout"] as const;

/** As the metrics have them. */
export const DELIVERY_STATES = ["waiting", "failing", "abandoned"] as const;

export type Channel = (typeof CHANNELS)[number];

/** What the names of a channel's queues begin with. */
const QUEUES: Record<Channel, string> = {
  mail: MAIL_QUEUE,
  webhook: WEBHOOK_QUEUE,
  logout: LOGOUT_QUEUE,
};

/** Why a message cannot be tried again. */
export const OBSTACLES = {
  message_gone: "Its content is no longer kept",
  endpoint_disabled: "Its endpoint is disabled. The message is sent once you enable the endpoint",
  endpoint_gone: "Its endpoint no longer exists",
} as const;

/** A message in the outbox, without its content. */
export interface Delivery {
  id: string;
  channel: Channel;
  state: keyof OutboxState;
  /** The kind of a mail, or the type of a webhook. */
  kind: string | null;
  /** An address, an endpoint's host, or a client's ID. */
  recipient: string | null;
  webhookID: string | null;
  /** Of the account that it is to or about. */
  accountID: string | null;
  attempts: number;
  cause: string | null;
  createdAt: number;
  nextTryAt: number | null;
  /** Whether it is being sent, or is about to be at an administrator's wish. */
  isUnderWay: boolean;
  obstacle: keyof typeof OBSTACLES | null;
}

export interface DeliveryFilter {
  deliveryID?: string | undefined;
  channel?: Channel | undefined;
  state?: keyof OutboxState | undefined;
  webhookID?: string | undefined;
}

/** By default newest first. `counts` are of all that fit the filter's channel and endpoint. */
export async function listDeliveries(
  core: Core,
  actor: Actor,
  filter: DeliveryFilter,
  request: PageRequest<"created">,
): Promise<Success<Page<Delivery> & { counts: OutboxState }> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const sort = [request.sort[0] ?? { field: "created" as const, isDescending: true }];
  const { items, total } = await findEntries(core.reader, toScope(filter), { ...request, sort });
  const counts = await countEntries(
    core.reader,
    toScope({ channel: filter.channel, webhookID: filter.webhookID }),
  );
  return { ok: true, total, counts, items: await toDeliveries(core, items) };
}

export function toScope({ deliveryID: id, channel, state, webhookID }: DeliveryFilter): EntryScope {
  const kind = webhookID && queueOfEndpoint(webhookID);
  return { id, state, kind, prefix: channel && QUEUES[channel] };
}

export async function toDeliveries(core: Core, entries: ReviewedEntry[]): Promise<Delivery[]> {
  const endpoints = await readEndpoints(core, core.db);
  const owners = await findMailOwners(
    core.db,
    entries.map(({ id }) => id),
  );
  const now = core.clock.now();
  return mapInTurns(entries, async (entry): Promise<Delivery> => {
    const { id, kind: queue, attempts, lastError, createdAt, dueAt } = entry;
    const channel = channelOf(queue);
    const name = queue.slice(QUEUES[channel].length);
    const endpoint = endpoints.find((one) => one.id === name);
    const message = entry.isForgotten ? undefined : await openMessage(core, entry);
    const about = {
      mail: { kind: message?.kind, recipient: message?.to, accountID: owners.get(id) },
      webhook: {
        kind: message?.type,
        recipient: endpoint && hostOf(endpoint),
        accountID: message?.data?.accountID,
      },
      logout: { kind: undefined, recipient: name, accountID: message?.sub },
    }[channel];
    return {
      id,
      channel,
      state: dueAt === null ? "abandoned" : lastError === null ? "waiting" : "failing",
      kind: about.kind ?? null,
      recipient: about.recipient ?? null,
      webhookID: channel === "webhook" ? name : null,
      accountID: about.accountID ?? null,
      attempts,
      cause: lastError,
      createdAt,
      nextTryAt: dueAt,
      isUnderWay: entry.isHurried === 1 || (entry.isClaimed === 1 && (dueAt ?? 0) > now),
      obstacle: entry.sealedMessage === null ? "message_gone" : obstacleOf(queue, endpoints),
    };
  });
}

/** What a list shows of any channel's messages. */
interface Message {
  kind?: string;
  to?: string;
  type?: string;
  data?: { accountID?: string };
  sub?: string;
}

export async function openMessage<Content = Message>(
  core: Core,
  { sealedMessage }: ReviewedEntry,
): Promise<Content | undefined> {
  const json = sealedMessage && (await core.vault.open("mail", sealedMessage));
  return json ? JSON.parse(json) : undefined;
}

function channelOf(queue: string): Channel {
  return CHANNELS.find((channel) => queue.startsWith(QUEUES[channel])) ?? "mail";
}

/** Null if the queue has a sender. */
export function obstacleOf(queue: string, endpoints: Endpoint[]): Delivery["obstacle"] {
  if (channelOf(queue) !== "webhook") {
    return null;
  }
  const endpoint = endpoints.find(({ id }) => queueOfEndpoint(id) === queue);
  if (!endpoint) {
    return "endpoint_gone";
  }
  return endpoint.disabledAt === null ? null : "endpoint_disabled";
}
