import type { Queries, Transaction } from "../../../platform/database/database.ts";
import { holdLock } from "../../../platform/database/dialects.ts";
import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { insertEvent, NO_ADDRESS } from "../../services/audit/store.ts";
import {
  findEndpoints,
  type StoredEndpoint,
  saveEndpoint,
} from "../../services/outbox/endpoint-store.ts";
import { endpointIdOf, queueOfEndpoint } from "../../services/outbox/queues.ts";
import { abandonQueue } from "../../services/outbox/review-store.ts";

export interface SigningSecret {
  /** As Standard Webhooks has it: `whsec_` and base64. */
  value: string;
  /** Set once a newer one has replaced it. */
  until?: number;
}

export interface Endpoint
  extends Omit<StoredEndpoint, "sealedUrl" | "sealedSecrets" | "createdAt"> {
  url: string;
  /** Newest first. */
  secrets: SigningSecret[];
  createdAt: number | null;
  /** The environment variable that it comes from. */
  lockedBy: string | null;
}

export function environmentEndpoints({ settings }: Core): Endpoint[] {
  const { urls = [], secret = "" } = settings.webhooks ?? {};
  return urls.map((url) => ({
    id: endpointIdOf(url),
    url,
    secrets: [{ value: secret }],
    description: null,
    types: [],
    disabledBy: null,
    disabledAt: null,
    createdAt: null,
    lockedBy: "FOYER_WEBHOOK_URLS",
  }));
}

/** Those of the environment, and then the stored ones. With `id`, only that one. */
export async function readEndpoints(core: Core, db: Queries, id?: string): Promise<Endpoint[]> {
  const stored = (await findEndpoints(db, id)).map(
    async ({ sealedUrl, sealedSecrets, ...rest }): Promise<Endpoint> => ({
      ...rest,
      url: await core.vault.mustOpen("webhook", sealedUrl),
      secrets: JSON.parse(await core.vault.mustOpen("webhook", sealedSecrets)),
      lockedBy: null,
    }),
  );
  const fixed = environmentEndpoints(core).filter((one) => id === undefined || one.id === id);
  return [...fixed, ...(await Promise.all(stored))];
}

/** Reads them all, and holds off other changes to any of them until the transaction ends. */
export async function lockEndpoints(core: Core, trx: Transaction): Promise<Endpoint[]> {
  await holdLock(trx, "webhook-endpoints");
  return readEndpoints(core, trx);
}

export async function storeEndpoint(
  core: Core,
  trx: Transaction,
  { url, secrets, lockedBy: _, createdAt, ...rest }: Endpoint,
): Promise<void> {
  await saveEndpoint(trx, {
    ...rest,
    sealedUrl: await core.vault.seal("webhook", url),
    sealedSecrets: await core.vault.seal("webhook", JSON.stringify(secrets)),
    createdAt: createdAt ?? core.clock.now(),
  });
}

export function secretsInUse({ secrets }: Endpoint, now: number): SigningSecret[] {
  return secrets.filter(({ until = Number.POSITIVE_INFINITY }) => until > now);
}

/** What logs and lists call it. The rest of its URL may hold a secret. */
export function hostOf({ url }: Pick<Endpoint, "url">): string {
  return new URL(url).host;
}

export const DISABLED_CAUSE = "its endpoint was disabled";

/** With the endpoints locked. Without an actor, it is the receiver that has asked for it. */
export async function disableEndpoint(
  core: Core,
  trx: Transaction,
  before: Endpoint,
  actor?: Actor,
): Promise<Endpoint> {
  const disabledBy = actor ? "administrator" : "receiver";
  const endpoint: Endpoint = { ...before, disabledBy, disabledAt: core.clock.now() };
  await storeEndpoint(core, trx, endpoint);
  await abandonQueue(trx, queueOfEndpoint(endpoint.id), DISABLED_CAUSE);
  const detail = hostOf(endpoint);
  await (actor
    ? recordEvent(core, trx, "webhook_disabled", actor, { detail })
    : insertEvent(trx, {
        kind: "webhook_gone",
        at: core.clock.now(),
        ipAddress: NO_ADDRESS,
        detail,
      }));
  return endpoint;
}
