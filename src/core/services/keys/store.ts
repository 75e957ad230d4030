import { batched } from "../../../platform/database/batched.ts";
import type { Queries } from "../../../platform/database/database.ts";
import { type Lookup, lookup } from "../../../platform/database/lookup.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import { selection } from "../../../platform/database/sql.ts";
import type { ReadAheadPart, Table } from "../../core.ts";

/**
 * `created_at` holds when a key began to sign, and the latest signs. This value puts a key that has
 * never signed behind all others, even for a node of a release that knows no next key.
 */
export const NEVER_SIGNED = 0;

export interface KeyPair {
  kid: string;
  /** SPKI, as PEM. */
  publicKey: string;
  /** PKCS #8, as PEM, sealed in the vault. */
  sealedPrivateKey: string;
}

export interface StoredKey extends KeyPair {
  publishedAt: number;
  signsFrom: number;
  retiredAt: number | null;
}

const selectCurrentKid = prepare<{ kid: string }>(
  "current-kid",
  "select kid from signing_keys order by created_at desc limit 1",
);

export async function findCurrentKid(db: Queries): Promise<string | undefined> {
  return (await selectCurrentKid(db))[0]?.kid;
}

const KEY = {
  kid: "kid",
  publicKey: "public_key",
  sealedPrivateKey: "sealed_private_key",
  // Earlier releases published a key as it began to sign.
  publishedAt: "coalesce(published_at, signing_keys.created_at)",
  signsFrom: "signing_keys.created_at",
  retiredAt: "retired_at",
};
const SIGNING_FIRST = "signing_keys.created_at desc, published_at desc";

const selectKeys = prepare<StoredKey>(
  "keys",
  `select ${selection(KEY)} from signing_keys order by ${SIGNING_FIRST}`,
);

/** The key that signs, then the earlier ones from new to old, then those that have never signed. */
export function findKeys(db: Queries): Promise<StoredKey[]> {
  return selectKeys(db);
}

export type PublishedKey = Pick<StoredKey, "kid" | "publicKey" | "signsFrom" | "retiredAt">;

const { sealedPrivateKey: _, publishedAt: __, ...PUBLIC_KEY } = KEY;
const PUBLISHED = "from signing_keys where retired_at is null";

const selectPublished = prepare<PublishedKey>(
  "published-keys",
  `select ${selection(PUBLIC_KEY)} ${PUBLISHED} order by ${SIGNING_FIRST}`,
);

const readPublished = batched(async (db, callers: readonly true[]) => {
  const keys = await selectPublished(db);
  return callers.map(() => keys);
});

/** Those that are not retired, in the same order. */
export const findPublishedKeys: Lookup<[], PublishedKey[]> = lookup((db) =>
  readPublished(db, true),
);

export const PUBLISHED_KEYS: ReadAheadPart<PublishedKey[]> = {
  isShared: true,
  select: (sql) => sql.list(PUBLIC_KEY, PUBLISHED, SIGNING_FIRST),
  prime: (db, read) => findPublishedKeys.prime(db, [], read),
};

/** Whether the key is in the JWKS, and waits for a rotation. */
export function isNext({ signsFrom, retiredAt }: PublishedKey): boolean {
  return signsFrom === NEVER_SIGNED && retiredAt === null;
}

export async function findAnySealedKey(db: Queries): Promise<string | undefined> {
  const hasKeys = await db.schema.hasTable("signing_keys");
  return hasKeys ? (await db("signing_keys").pluck("sealed_private_key"))[0] : undefined;
}

export async function insertKey(db: Queries, key: Omit<StoredKey, "retiredAt">): Promise<void> {
  await db("signing_keys").insert({
    kid: key.kid,
    public_key: key.publicKey,
    sealed_private_key: key.sealedPrivateKey,
    published_at: key.publishedAt,
    created_at: key.signsFrom,
  });
}

export async function markKeySigning(db: Queries, kid: string, from: number): Promise<void> {
  await db("signing_keys").where({ kid }).update({ created_at: from });
}

export async function markKeyRetired(db: Queries, kid: string, now: number): Promise<void> {
  await db("signing_keys").where({ kid, retired_at: null }).update({ retired_at: now });
}

export const signingKeysTable: Table = {
  name: "signing_keys",
  primaryKey: ["kid"],
  clone: "empty",
  erase: "keep",
  sealed: { purpose: "signing-key", columns: ["sealed_private_key"] },
};
