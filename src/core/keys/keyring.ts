import {
  calculateJwkThumbprint,
  exportJWK,
  exportPKCS8,
  exportSPKI,
  generateKeyPair,
  importPKCS8,
  importSPKI,
  type JSONWebKeySet,
  type JWTPayload,
  SignJWT,
} from "jose";
import type { Clock } from "../../platform/clock.ts";
import type { Database } from "../../platform/database/database.ts";
import { exclusively } from "../../platform/database/dialects.ts";
import { OperatorError } from "../../platform/operator-error.ts";
import type { Vault } from "../../platform/secrets.ts";
import { findNewestKey, insertKey, type StoredKey } from "./store.ts";

const ALGORITHM = "RS256";

export interface Keyring {
  publicKeyPem: string;
  jwks: JSONWebKeySet;
  sign(claims: JWTPayload, type?: string): Promise<string>;
}

/** Makes the signing key at first start. Nodes that start together agree on one. */
export async function openKeyring(db: Database, vault: Vault, clock: Clock): Promise<Keyring> {
  const key = await exclusively(db, "signing-key", async (trx) => {
    const existing = await findNewestKey(trx);
    if (existing) {
      return existing;
    }
    const created = await generateKey(vault);
    await insertKey(trx, created, clock.now());
    return created;
  });

  const privateKeyPem = await vault.open("signing-key", key.sealedPrivateKey);
  if (privateKeyPem === undefined) {
    throw new OperatorError("FOYER_SECRET is not the secret that this database was set up with");
  }
  const privateKey = await importPKCS8(privateKeyPem, ALGORITHM);
  const jwk = await exportJWK(await importSPKI(key.publicKey, ALGORITHM));
  const header = { alg: ALGORITHM, kid: key.kid };

  return {
    publicKeyPem: key.publicKey,
    jwks: { keys: [{ ...jwk, kid: key.kid, alg: ALGORITHM, use: "sig" }] },
    sign: (claims, typ = "JWT") =>
      new SignJWT(claims).setProtectedHeader({ ...header, typ }).sign(privateKey),
  };
}

async function generateKey(vault: Vault): Promise<StoredKey> {
  const { publicKey, privateKey } = await generateKeyPair(ALGORITHM, { extractable: true });
  return {
    kid: await calculateJwkThumbprint(publicKey),
    publicKey: `${(await exportSPKI(publicKey)).trim()}\n`,
    sealedPrivateKey: await vault.seal("signing-key", await exportPKCS8(privateKey)),
  };
}
