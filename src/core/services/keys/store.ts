import type { Queries } from "../../../platform/database/database.ts";
import { prepare } from "../../../platform/database/prepared.ts";
import type { Table } from "../../core.ts";

export interface StoredKey {
  kid: string;
  /** SPKI, as PEM. */
  publicKey: string;
  /** PKCS #8, as PEM, sealed in the vault. */
  sealedPrivateKey: string;
  createdAt: number;
  retiredAt: number | null;
}

const selectCurrentKid = prepare<{ kid: string }>(
  "current-kid",
  "select kid from signing_keys order by created_at desc limit 1",
);

export async function findCurrentKid(db: Queries): Promise<string | undefined> {
  return (await selectCurrentKid(db))[0]?.kid;
}

/** Newest first: the first one signs. */
export function findKeys(db: Queries): Promise<StoredKey[]> {
  return db("signing_keys").orderBy("created_at", "desc").select({
    kid: "kid",
    publicKey: "public_key",
    sealedPrivateKey: "sealed_private_key",
    createdAt: "created_at",
    retiredAt: "retired_at",
  });
}

export async function findAnySealedKey(db: Queries): Promise<string | undefined> {
  const hasKeys = await db.schema.hasTable("signing_keys");
  return hasKeys ? (await db("signing_keys").pluck("sealed_private_key"))[0] : undefined;
}

export async function insertKey(db: Queries, key: StoredKey): Promise<void> {
  await db("signing_keys").insert({
    kid: key.kid,
    public_key: key.publicKey,
    sealed_private_key: key.sealedPrivateKey,
    created_at: key.createdAt,
  });
}

export async function markKeyRetired(db: Queries, kid: string, now: number): Promise<void> {
  await db("signing_keys").where({ kid, retired_at: null }).update({ retired_at: now });
}

export const signingKeysTable: Table = {
  name: "signing_keys",
  primaryKey: ["kid"],
  erase: "keep",
  sealed: { purpose: "signing-key", columns: ["sealed_private_key"] },
};
