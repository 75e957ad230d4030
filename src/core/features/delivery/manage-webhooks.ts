import { randomBytes, randomUUID } from "node:crypto";
import { DAY, SECOND, toIsoTime } from "../../../platform/clock.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import { mapInTurns } from "../../../platform/in-turns.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import { parseWebUrl } from "../../../platform/settings/public-url.ts";
import type { Core } from "../../core.ts";
import type { Actor } from "../../model/actor.ts";
import { type Forbidden, type NotFound, refuse } from "../../model/refusals.ts";
import type { Refusal, Success } from "../../outcome.ts";
import { recordEvent } from "../../services/audit/record-event.ts";
import { deleteEndpoint } from "../../services/outbox/endpoint-store.ts";
import { queueOfEndpoint } from "../../services/outbox/queues.ts";
import {
  countEntries,
  deleteQueue,
  readerForQueue,
  retryFailedEntries,
} from "../../services/outbox/review-store.ts";
import type { OutboxState } from "../../services/outbox/store.ts";
import { requireFreshAdmin } from "../../services/permissions/freshness.ts";
import { isAdministrator, requireAdmin } from "../../services/permissions/permissions.ts";
import { postEvent } from "./send-webhooks.ts";
import {
  disableEndpoint,
  type Endpoint,
  hostOf,
  lockEndpoints,
  readEndpoints,
  secretsInUse,
  storeEndpoint,
} from "./webhook-endpoints.ts";

/** Each costs every change of an account one more row. */
const MAX_ENDPOINTS = 20;
const OLD_SECRET_SIGNS_FOR = DAY;
/** Each is a signature in a header, whose length receivers limit. */
const MAX_OLD_SECRETS = 4;
/** Someone is waiting for the answer. */
const TEST_TIME_LIMIT = 10 * SECOND;

/** Without its secrets. For whoever may not change it, `url` ends after the host. */
export interface ShownEndpoint extends Omit<Endpoint, "secrets"> {
  host: string;
  /** Until when a secret from before the latest rotation signs too. */
  oldSecretUntil: number | null;
  /** Changes with the secret, and tells nothing of it. */
  secretTag: string;
  queue: OutboxState;
}

export interface EndpointEdit {
  url?: string | undefined;
  description?: string | undefined;
  /** Empty for all. */
  types?: string[] | undefined;
  isEnabled?: boolean | undefined;
}

type Saved<More = unknown> = Promise<Success<{ endpoint: ShownEndpoint } & More> | Refusal>;

/** With `id`, only that one. */
export async function listEndpoints(
  core: Core,
  actor: Actor,
  id?: string,
): Promise<Success<{ endpoints: ShownEndpoint[] }> | Forbidden> {
  const forbidden = await requireAdmin(core, actor, "read");
  if (forbidden) {
    return forbidden;
  }
  const mayWrite = await isAdministrator(core, actor);
  const stored = await readEndpoints(core, core.db, id);
  return { ok: true, endpoints: await mapInTurns(stored, (one) => show(core, one, mayWrite)) };
}

async function show(core: Core, endpoint: Endpoint, mayWrite = true): Promise<ShownEndpoint> {
  const { secrets, url, ...rest } = endpoint;
  const { origin } = new URL(url);
  const kind = queueOfEndpoint(endpoint.id);
  const isWhole = (mayWrite && !endpoint.lockedBy) || new URL(url).href === `${origin}/`;
  return {
    ...rest,
    url: isWhole ? url : `${origin}/…`,
    host: hostOf(endpoint),
    oldSecretUntil: secretsInUse(endpoint, core.clock.now())[1]?.until ?? null,
    secretTag: hashSecret(secrets[0]?.value ?? ""),
    queue: await countEntries(await readerForQueue(core, kind), { kind }),
  };
}

/** Its secret is returned this once. */
export function createEndpoint(
  core: Core,
  actor: Actor,
  edit: EndpointEdit & { url: string },
): Saved<{ secret: string }> {
  return changeEndpoints(core, actor, async (trx, all) => {
    const secret = newSecret();
    const blank: Endpoint = {
      id: randomUUID(),
      url: "",
      secrets: [{ value: secret }],
      description: null,
      types: [],
      disabledBy: edit.isEnabled === false ? "administrator" : null,
      disabledAt: edit.isEnabled === false ? core.clock.now() : null,
      createdAt: core.clock.now(),
      lockedBy: null,
    };
    const made = withEdit(blank, edit, all);
    if (!made.ok) {
      return made;
    }
    if (all.filter(({ lockedBy }) => !lockedBy).length >= MAX_ENDPOINTS) {
      return refuse("too_many_webhooks", { limit: MAX_ENDPOINTS });
    }
    await storeEndpoint(core, trx, made.endpoint);
    await recordEvent(core, trx, "webhook_created", actor, { detail: hostOf(made.endpoint) });
    return { ...made, secret };
  });
}

/** What it leaves out stays. Enabled again or at a new URL, it gets what has failed at once. */
export function editEndpoint(core: Core, actor: Actor, id: string, edit: EndpointEdit): Saved {
  return changeEndpoint(core, actor, id, async (trx, before, all) => {
    const edited = withEdit(before, edit, all);
    if (!edited.ok) {
      return edited;
    }
    const wasEnabled = before.disabledAt === null;
    const { isEnabled = wasEnabled } = edit;
    const endpoint = {
      ...edited.endpoint,
      ...(isEnabled && { disabledBy: null, disabledAt: null }),
    };
    await storeEndpoint(core, trx, endpoint);

    const changed = (["url", "description", "types"] as const).filter(
      (key) => String(before[key]) !== String(endpoint[key]),
    );
    if (changed.length > 0) {
      const hosts = [...new Set([hostOf(before), hostOf(endpoint)])].join(", now ");
      const detail = `${hosts} (${changed.join(", ")})`;
      await recordEvent(core, trx, "webhook_changed", actor, { detail });
    }
    if (wasEnabled && !isEnabled) {
      return { ok: true, endpoint: await disableEndpoint(core, trx, endpoint, actor) };
    }
    if (isEnabled && !wasEnabled) {
      await recordEvent(core, trx, "webhook_enabled", actor, { detail: hostOf(endpoint) });
    }
    if (isEnabled && (!wasEnabled || changed.includes("url"))) {
      await retryFailedEntries(trx, { kind: queueOfEndpoint(id) }, core.clock.now());
    }
    return { ok: true, endpoint };
  });
}

/** The earlier secrets sign too for a day, so that a receiver can change over without a gap. */
export function rotateSecret(
  core: Core,
  actor: Actor,
  id: string,
  { endsOld = false }: { endsOld?: boolean | undefined } = {},
): Saved<{ secret: string }> {
  return changeEndpoint(core, actor, id, async (trx, before) => {
    const now = core.clock.now();
    const old = (endsOld ? [] : secretsInUse(before, now).slice(0, MAX_OLD_SECRETS)).map(
      ({ value, until = now + OLD_SECRET_SIGNS_FOR }) => ({ value, until }),
    );
    const secret = newSecret();
    const endpoint = { ...before, secrets: [{ value: secret }, ...old] };
    await storeEndpoint(core, trx, endpoint);
    await recordEvent(core, trx, "webhook_secret_rotated", actor, { detail: hostOf(endpoint) });
    return { ok: true, endpoint, secret };
  });
}

/** With all that waits for it. */
export function removeEndpoint(core: Core, actor: Actor, id: string): Promise<Success | Refusal> {
  return changeEndpoint(core, actor, id, async (trx, endpoint) => {
    await deleteEndpoint(trx, id);
    await deleteQueue(trx, queueOfEndpoint(id));
    await recordEvent(core, trx, "webhook_deleted", actor, { detail: hostOf(endpoint) });
    return { ok: true, endpoint };
  });
}

/** Posts at once and only once, to a disabled endpoint too. `cause` is set if that failed. */
export async function testEndpoint(
  core: Core,
  actor: Actor,
  id: string,
): Promise<Success<{ cause: string | undefined }> | Forbidden | NotFound> {
  const forbidden = await requireAdmin(core, actor);
  if (forbidden) {
    return forbidden;
  }
  const [endpoint] = await readEndpoints(core, core.db, id);
  if (!endpoint) {
    return refuse("not_found");
  }
  await core.db.transaction((trx) =>
    recordEvent(core, trx, "webhook_tested", actor, { detail: hostOf(endpoint) }),
  );
  const timestamp = toIsoTime(core.clock.now());
  const failure = await postEvent(core, endpoint, {
    id: randomUUID(),
    body: JSON.stringify({ type: "webhook.test", timestamp, data: { webhookID: id } }),
    stopped: new AbortController().signal,
    timeLimit: TEST_TIME_LIMIT,
  });
  return { ok: true, cause: failure?.cause };
}

type Changed<More> = Promise<Success<{ endpoint: Endpoint } & More> | Refusal>;

async function changeEndpoints<More>(
  core: Core,
  actor: Actor,
  change: (trx: Transaction, all: Endpoint[]) => Changed<More>,
): Saved<Omit<More, "endpoint">> {
  const refusal = await requireFreshAdmin(core, actor);
  const changed =
    refusal ??
    (await core.db.transaction(async (trx) => change(trx, await lockEndpoints(core, trx))));
  return changed.ok ? { ...changed, endpoint: await show(core, changed.endpoint) } : changed;
}

function changeEndpoint<More>(
  core: Core,
  actor: Actor,
  id: string,
  change: (trx: Transaction, endpoint: Endpoint, all: Endpoint[]) => Changed<More>,
): Saved<Omit<More, "endpoint">> {
  return changeEndpoints<More>(core, actor, async (trx, all) => {
    const endpoint = all.find((one) => one.id === id);
    if (!endpoint) {
      return refuse("not_found");
    }
    return endpoint.lockedBy ? refuse("webhook_locked") : change(trx, endpoint, all);
  });
}

function withEdit(
  before: Endpoint,
  { url: typed = before.url, description, types }: EndpointEdit,
  all: Endpoint[],
): Success<{ endpoint: Endpoint }> | Refusal {
  const url = parseWebUrl(typed.trim())?.href;
  if (!url || url.includes("#")) {
    return refuse("invalid_webhook_url");
  }
  if (url !== before.url && all.some((other) => new URL(other.url).href === url)) {
    return refuse("webhook_url_taken");
  }
  const endpoint = {
    ...before,
    url,
    description: description === undefined ? before.description : description.trim() || null,
    types: [...new Set(types ?? before.types)].sort(),
  };
  return { ok: true, endpoint };
}

function newSecret(): string {
  return `whsec_${randomBytes(32).toString("base64")}`;
}
