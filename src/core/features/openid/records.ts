import { SECOND, toSeconds } from "../../../platform/clock.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { isReplayed } from "../../services/tokens/refresh-rule.ts";
import { lockToken } from "../../services/tokens/store.ts";
import { linkSuccessor, type RefreshRow } from "../../services/tokens/successor-store.ts";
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
type Consumed = { consumed?: number };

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
  return record && { ...(await open(core, record)), jti: key.id };
}

/** A refresh token, as a client has sent it. */
export interface PresentedRefreshToken extends RecordKey {
  isPublicClient: boolean;
}

/** It counts as consumed once its use would be a replay. */
export async function readRefreshToken(
  core: Core,
  token: PresentedRefreshToken,
): Promise<(Payload & Consumed) | undefined> {
  const record = await readRecord(core, token);
  const isSpent = record && (await isReplayed(core, core.db, rowOf(token), token));
  return record && { ...record, consumed: isSpent ? toSeconds(core.clock.now()) : undefined };
}

/** Uses a refresh token and saves the next, as one step. False if a rival has made that a replay. */
export async function saveSuccessor(
  core: Core,
  used: PresentedRefreshToken,
  next: Payload & { jti: string; grantId: string },
  lifetimeInSeconds: number,
): Promise<boolean> {
  const record = await seal(core, { kind: used.kind, id: next.jti }, next, lifetimeInSeconds);
  const row = rowOf(used);
  return core.db.transaction(async (trx) => {
    await lockToken(trx, next.grantId);
    if (await isReplayed(core, trx, row, used)) {
      return false;
    }
    await markConsumed(trx, row.key, core.clock.now());
    await upsertRecord(trx, record);
    await linkSuccessor(trx, row, record.hash);
    return true;
  });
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

async function seal(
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
  };
}

async function open(
  core: Core,
  { sealedPayload, consumedAt }: FoundRecord,
): Promise<Payload & Consumed> {
  const payload = JSON.parse(await core.vault.mustOpen("openid", sealedPayload));
  return consumedAt === null ? payload : { ...payload, consumed: toSeconds(consumedAt) };
}

function rowOf(key: RecordKey): RefreshRow {
  return { table: "openid_records", key: hashOf(key) };
}

function hashOf({ kind, id }: RecordKey): string {
  return hashSecret(`${kind} ${id}`);
}

/** Keyed, as it is short enough to be found from a dump by trying them all. */
function hashUserCode(core: Core, userCode: string): string {
  return core.vault.derive("user-code", userCode).toString("base64url");
}
