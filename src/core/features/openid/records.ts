import { SECOND, toSeconds } from "../../../platform/clock.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core } from "../../core.ts";
import { REUSE_GRACE } from "../../flows/authorization/token-family.ts";
import {
  deleteRecord,
  type FoundRecord,
  findRecord,
  findRecordByUserCode,
  markConsumed,
  upsertRecord,
} from "./store.ts";

// The codes, tokens and pending requests of OpenID Connect. The ID of each is its secret.

export interface RecordKey {
  kind: string;
  id: string;
  /** Set for a refresh token that counts as unused for a moment, as two tabs may refresh at once. */
  hasGrace?: boolean;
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
  { jti, ...payload }: Payload,
  lifetimeInSeconds: number,
): Promise<void> {
  const { userCode } = payload;
  // Only what is found by another code than its ID has to hold that ID.
  const kept = userCode ? { ...payload, jti } : payload;
  await upsertRecord(core.db, {
    hash: hashOf(key),
    sealedPayload: await core.vault.seal("openid", JSON.stringify(kept)),
    expiresAt: core.clock.now() + lifetimeInSeconds * SECOND,
    userCodeHash: userCode ? hashUserCode(core, userCode) : null,
  });
}

export async function readRecord(
  core: Core,
  key: RecordKey,
): Promise<(Payload & Consumed) | undefined> {
  const grace = key.hasGrace ? REUSE_GRACE : undefined;
  const record = await findRecord(core.db, hashOf(key));
  return record && { ...(await open(core, record, grace)), jti: key.id };
}

export async function readRecordByUserCode(
  core: Core,
  userCode: string,
): Promise<Payload | undefined> {
  const record = await findRecordByUserCode(core.db, hashUserCode(core, userCode));
  return record && open(core, record);
}

/** False if it may be used once, and a rival has used it since it was read. */
export async function consumeRecord(core: Core, key: RecordKey): Promise<boolean> {
  return (await markConsumed(core.db, hashOf(key), core.clock.now())) || key.hasGrace === true;
}

export function dropRecord(core: Core, key: RecordKey): Promise<void> {
  return deleteRecord(core.db, hashOf(key));
}

async function open(
  core: Core,
  { sealedPayload, consumedAt }: FoundRecord,
  grace = Number.NEGATIVE_INFINITY,
): Promise<Payload & Consumed> {
  const payload = JSON.parse(await core.vault.mustOpen("openid", sealedPayload));
  const isConsumed = consumedAt !== null && core.clock.now() - consumedAt > grace;
  return isConsumed ? { ...payload, consumed: toSeconds(consumedAt) } : payload;
}

function hashOf({ kind, id }: RecordKey): string {
  return hashSecret(`${kind} ${id}`);
}

/** Keyed, as it is short enough to be found from a dump by trying them all. */
function hashUserCode(core: Core, userCode: string): string {
  return core.vault.derive("user-code", userCode).toString("base64url");
}
