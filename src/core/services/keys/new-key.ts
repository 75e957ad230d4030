import { createPublicKey, KeyObject } from "node:crypto";
import { calculateJwkThumbprint } from "jose/jwk/thumbprint";
import { exportPKCS8, exportSPKI } from "jose/key/export";
import { generateKeyPair } from "jose/key/generate/keypair";
import type { Vault } from "../../../platform/secrets.ts";
import { ALGORITHM } from "./keyring.ts";
import type { KeyPair } from "./store.ts";

export type TakeKey = () => Promise<KeyPair>;

/**
 * An RSA key takes tenths of a second, so the expected number are made side by side, and before any
 * lock is taken. Should more be needed after all, they are made on demand.
 */
export async function prepareKeys(vault: Vault, count: number): Promise<TakeKey> {
  const ready = await Promise.all(Array.from({ length: count }, () => newKey(vault)));
  return async () => ready.pop() ?? newKey(vault);
}

async function newKey(vault: Vault): Promise<KeyPair> {
  const { privateKey } = await generateKeyPair(ALGORITHM, { extractable: true });
  const pair = await toKeyPair(vault, KeyObject.from(privateKey));
  // A command line would take it for an option.
  return pair.kid.startsWith("-") ? newKey(vault) : pair;
}

/** Its ID is its thumbprint (RFC 7638). */
export async function toKeyPair(vault: Vault, privateKey: KeyObject): Promise<KeyPair> {
  const publicKey = createPublicKey(privateKey);
  return {
    kid: await calculateJwkThumbprint(publicKey),
    publicKey: `${(await exportSPKI(publicKey)).trim()}\n`,
    sealedPrivateKey: await vault.seal("signing-key", await exportPKCS8(privateKey)),
  };
}
