import type { Queries } from "../../platform/database/database.ts";

export interface StoredKey {
  kid: string;
  /** SPKI, as PEM. */
  publicKey: string;
  /** PKCS #8, as PEM, sealed in the vault. */
  sealedPrivateKey: string;
}

export function findNewestKey(db: Queries): Promise<StoredKey | undefined> {
  return db("signing_keys")
    .orderBy("created_at", "desc")
    .first("kid", "public_key as publicKey", "sealed_private_key as sealedPrivateKey");
}

export async function insertKey(db: Queries, key: StoredKey, createdAt: number): Promise<void> {
  await db("signing_keys").insert({
    kid: key.kid,
    public_key: key.publicKey,
    sealed_private_key: key.sealedPrivateKey,
    created_at: createdAt,
  });
}
