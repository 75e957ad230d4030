import { SECOND, toSeconds } from "../../../platform/clock.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import {
  deleteRecord,
  type FoundRecord,
  findRecord,
  findRecordByUserCode,
  insertRecord,
  markConsumed,
  type StoredRecord,
  upsertRecord,
} from "./store.ts";

// The codes, tokens and pending requests of OpenID Connect. The ID of each is its secret.

export interface RecordKey {
  kind: string;
  id: string;
}

export interface Payload {
  jti?: string | undefined;
  userCode?: string | undefined;
  grantId?: string | undefined;
}

/** In seconds. */
export type Consumed = { consumed?: number };

export async function saveRecord(
  core: Core,
  key: RecordKey,
  payload: Payload,
  lifetimeInSeconds: number,
): Promise<void> {
  await upsertRecord(core.db, await seal(core, key, payload, lifetimeInSeconds));
}

/** For what may be seen only once, as a proof's `jti`. Of all callers on all nodes, one gets true. */
export async function markOnce(
  core: Core,
  key: RecordKey,
  lifetimeInSeconds: number,
): Promise<boolean> {
  return insertRecord(core.db, await seal(core, key, {}, lifetimeInSeconds));
}

export async function readRecord(
  core: Core,
  key: RecordKey,
): Promise<(Payload & Consumed) | undefined> {
  const record = await findRecord(core.db, hashOf(key));
  return record && Object.assign(await open(core, record), { jti: key.id });
}

export async function readRecordByUserCode(
  core: Core,
  userCode: string,
): Promise<Payload | undefined> {
  const record = await findRecordByUserCode(core.db, hashUserCode(core, userCode));
  return record && open(core, record);
}

/** False if a rival has used it since it was read. */
export function consumeRecord(core: Core, key: RecordKey): Promise<boolean> {
  return markConsumed(core.db, hashOf(key), core.clock.now());
}

export function dropRecord(core: Core, key: RecordKey): Promise<void> {
  return deleteRecord(core.db, hashOf(key));
}

export async function seal(
  core: Core,
  key: RecordKey,
  { jti, ...payload }: Payload,
  lifetimeInSeconds: number,
): Promise<StoredRecord> {
  const { userCode } = payload;
  // Only what is found by another code than its ID has to hold that ID.
  const kept = userCode ? { ...payload, jti } : payload;
  return {
    hash: hashOf(key),
    sealedPayload: await core.vault.seal("openid", JSON.stringify(kept)),
    expiresAt: core.clock.now() + lifetimeInSeconds * SECOND,
    userCodeHash: userCode ? hashUserCode(core, userCode) : null,
    grantId: payload.grantId,
  };
}

async function open(
  core: Core,
  { sealedPayload, consumedAt }: FoundRecord,
): Promise<Payload & Consumed> {
  const payload = JSON.parse(await core.vault.mustOpen("openid", sealedPayload));
  return consumedAt === null ? payload : { ...payload, consumed: toSeconds(consumedAt) };
}

export function hashOf({ kind, id }: RecordKey): string {
  return hashSecret(`${kind} ${id}`);
}

/** Keyed, as it is short enough to be found from a dump by trying them all. */
function hashUserCode(core: Core, userCode: string): string {
  return core.vault.derive("user-code", userCode).toString("base64url");
}
