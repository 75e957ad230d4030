import { MINUTE } from "../../../platform/clock.ts";
import type { Transaction } from "../../../platform/database/database.ts";
import { exclusively } from "../../../platform/database/dialects.ts";
import type { Core } from "../../core.ts";
import { OPERATOR } from "../../model/actor.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { Success } from "../../outcome.ts";
import { recordEvent } from "../audit/record-event.ts";
import { opensDatabase, wrongSecret } from "./check-secret.ts";
import { prepareKeys, type TakeKey } from "./new-key.ts";
import {
  findKeys,
  insertKey,
  isNext,
  markKeyRetired,
  markKeySigning,
  NEVER_SIGNED,
  type StoredKey,
} from "./store.ts";

export const KEYS_LOCK = "signing-key";

/** How long jose keeps a JWKS. By then a verifier can be expected to know a key. */
const TIME_TO_SPREAD = 10 * MINUTE;

type Parts = Pick<Core, "db" | "vault" | "clock">;

export interface KeySummary {
  kid: string;
  state: "signing" | "next" | "published" | "retired";
  /** When it began to sign or, if it never has, when it was published. */
  since: number;
}

export interface Rotation {
  kid: string;
  /** How long the key was in the JWKS before it began to sign. */
  publishedFor: number;
  /** Whether a verifier may still hold a JWKS without it. */
  mayBeUnknown: boolean;
}

/** What a change of the keys works with, under their lock. */
interface Change {
  trx: Transaction;
  keys: StoredKey[];
  /** Later than the signing key began, whatever this machine's clock says. */
  at: number;
  takeKey: TakeKey;
}

/** Makes the signing key and the next one, where they lack. Nodes that start together agree. */
export async function ensureSigningKey(parts: Parts): Promise<void> {
  const keys = await findKeys(parts.db);
  const lacking = Number(keys.length === 0) + Number(!keys.some(isNext));
  if (lacking > 0) {
    await changeKeys(parts, lacking, async (change) => {
      if (change.keys.length === 0) {
        await addKey(change, change.at);
      }
      if (!change.keys.some(isNext)) {
        await addKey(change, NEVER_SIGNED);
      }
    });
  }
}

/**
 * Signs with the next key, and publishes another behind it. The earlier ones stay published. A fresh
 * rotation retires the next key unused, as it has leaked with whatever was stored beside it.
 */
export function rotateKey(core: Core, { isFresh = false } = {}): Promise<Rotation> {
  return changeKeys(core, isFresh ? 2 : 1, async (change) => {
    const { trx, keys, at } = change;
    const next = keys.find(isNext);
    if (next && isFresh) {
      await retire(core, trx, next.kid);
    }
    const rotation =
      next && !isFresh
        ? await promote(change, next)
        : { kid: await addKey(change, at), publishedFor: 0, mayBeUnknown: true };
    await addKey(change, NEVER_SIGNED);
    await recordEvent(core, trx, "key_rotated", OPERATOR, { detail: rotation.kid });
    return rotation;
  });
}

export async function listKeys(core: Core): Promise<KeySummary[]> {
  return (await findKeys(core.db)).map((key, index) => ({
    kid: key.kid,
    state: index === 0 ? "signing" : stateOf(key),
    since: Math.max(key.signsFrom, key.publishedAt),
  }));
}

/** The other IDs under which an imported key is in the JWKS. */
export async function otherKidsOf({ db }: Core, kid: string): Promise<string[]> {
  const keys = await findKeys(db);
  const publicKey = keys.find((key) => key.kid === kid)?.publicKey;
  return keys
    .filter((key) => key.publicKey === publicKey && key.kid !== kid && key.retiredAt === null)
    .map((key) => key.kid);
}

/** Another key takes the place of a next key that is retired. */
export async function retireKey(
  core: Core,
  kid: string,
): Promise<Success<{ wasStoredWithSigningKey: boolean }> | Refused<"not_found" | "key_in_use">> {
  const needed = (await findKeys(core.db)).filter((key) => key.kid === kid && isNext(key)).length;
  return changeKeys(core, needed, async (change) => {
    const [signing, previous] = change.keys;
    const key = change.keys.find((one) => one.kid === kid);
    if (!key || !signing) {
      return refuse("not_found");
    }
    if (key === signing) {
      return refuse("key_in_use");
    }
    if (key.retiredAt === null) {
      await retire(core, change.trx, kid);
    }
    if (isNext(key)) {
      await addKey(change, NEVER_SIGNED);
    }
    const waitedBehindIt = key === previous && signing.publishedAt < signing.signsFrom;
    return { ok: true, wasStoredWithSigningKey: waitedBehindIt || isNext(key) };
  });
}

function stateOf(key: StoredKey): KeySummary["state"] {
  if (key.retiredAt !== null) {
    return "retired";
  }
  return isNext(key) ? "next" : "published";
}

export async function changeKeys<Result>(
  { db, vault, clock }: Parts,
  newKeys: number,
  work: (change: Change) => Promise<Result>,
): Promise<Result> {
  const takeKey = await prepareKeys(vault, newKeys);
  return exclusively(db, KEYS_LOCK, async (trx) => {
    // A key sealed under another secret would stop every sign-in once it came to sign.
    if (!(await opensDatabase(trx, vault))) {
      throw wrongSecret();
    }
    const keys = await findKeys(trx);
    const at = Math.max(clock.now(), (keys[0]?.signsFrom ?? NEVER_SIGNED) + 1);
    return work({ trx, keys, at, takeKey });
  });
}

export async function addKey({ trx, at, takeKey }: Change, signsFrom: number): Promise<string> {
  const key = await takeKey();
  await insertKey(trx, { ...key, publishedAt: at, signsFrom });
  return key.kid;
}

async function promote({ trx, keys, at }: Change, next: StoredKey): Promise<Rotation> {
  await markKeySigning(trx, next.kid, at);
  const publishedFor = Math.max(at - next.publishedAt, 0);
  // An installation's first next key has been in every JWKS that it ever served.
  const cameLater = keys.some((key) => key.publishedAt < next.publishedAt);
  return { kid: next.kid, publishedFor, mayBeUnknown: cameLater && publishedFor < TIME_TO_SPREAD };
}

async function retire(core: Core, trx: Transaction, kid: string): Promise<void> {
  await markKeyRetired(trx, kid, core.clock.now());
  await recordEvent(core, trx, "key_retired", OPERATOR, { detail: kid });
}
