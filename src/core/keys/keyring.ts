import { createPublicKey } from "node:crypto";
import type { JSONWebKeySet, JWTPayload } from "jose";
import { SignJWT } from "jose/jwt/sign";
import { importPKCS8 } from "jose/key/import";
import type { Database, Queries } from "../../platform/database/database.ts";
import type { Vault } from "../../platform/secrets.ts";
import { wrongSecret } from "./check-secret.ts";
import { findCurrentKid, findKeys, type StoredKey } from "./store.ts";

export const ALGORITHM = "RS256";

/** Asks the database which keys count each time, so that a rotation holds at once on every node. */
export interface Keyring {
  publicKeyPem(): Promise<string>;
  jwks(): Promise<JSONWebKeySet>;
  signer(db: Queries): Promise<Signer>;
  /** Without asking: for a caller whose own write checks that the key is still the newest. */
  lastSigner(): Signer;
}

export interface Signer {
  kid: string;
  sign(claims: JWTPayload, type?: string): Promise<string>;
}

/** Throws an OperatorError if the secret does not open the key. */
export async function openKeyring(pool: Database, vault: Vault): Promise<Keyring> {
  let signer = await loadSigner(pool, vault);

  return {
    publicKeyPem: async () => (await findKeys(pool))[0]?.publicKey ?? "",

    async jwks(): Promise<JSONWebKeySet> {
      const published = (await findKeys(pool)).filter(({ retiredAt }) => retiredAt === null);
      return { keys: published.map(toJwk) };
    },

    async signer(db: Queries): Promise<Signer> {
      if ((await findCurrentKid(db)) !== signer.kid) {
        signer = await loadSigner(db, vault);
      }
      return signer;
    },

    lastSigner: () => signer,
  };
}

async function loadSigner(db: Queries, vault: Vault): Promise<Signer> {
  const [key] = await findKeys(db);
  const pem = key && (await vault.open("signing-key", key.sealedPrivateKey));
  if (!pem) {
    throw wrongSecret();
  }
  const { kid } = key;
  const privateKey = await importPKCS8(pem, ALGORITHM);
  return {
    kid,
    sign: (claims, typ = "JWT") =>
      new SignJWT(claims).setProtectedHeader({ alg: ALGORITHM, typ, kid }).sign(privateKey),
  };
}

function toJwk({ kid, publicKey }: StoredKey): JSONWebKeySet["keys"][number] {
  return {
    ...createPublicKey(publicKey).export({ format: "jwk" }),
    kid,
    alg: ALGORITHM,
    use: "sig",
  };
}
