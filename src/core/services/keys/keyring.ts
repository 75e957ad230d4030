import { createPrivateKey, createPublicKey, type KeyObject } from "node:crypto";
import type { JSONWebKeySet, JWTPayload } from "jose";
import { SignJWT } from "jose/jwt/sign";
import { jwtVerify } from "jose/jwt/verify";
import { importPKCS8 } from "jose/key/import";
import type { Database, Queries } from "../../../platform/database/database.ts";
import type { Vault } from "../../../platform/secrets.ts";
import type { Keyring, Signer } from "../../core.ts";
import { wrongSecret } from "./check-secret.ts";
import {
  findCurrentKid,
  findKeys,
  findPublishedKeys,
  isNext,
  type PublishedKey,
  type StoredKey,
} from "./store.ts";

export const ALGORITHM = "RS256";

/** Throws an OperatorError if the secret does not open the key. */
export async function openKeyring(pool: Database, vault: Vault): Promise<Keyring> {
  let signer = await loadSigner(pool, vault);

  const published = async (db: Queries): Promise<PublishedKey[]> =>
    inOrderOfUse(await findPublishedKeys(db));

  async function toPrivateJwk(key: StoredKey): Promise<object> {
    const pem = await vault.mustOpen("signing-key", key.sealedPrivateKey);
    return { ...toJwk(key), ...createPrivateKey(pem).export({ format: "jwk" }) };
  }

  // Parsing a key takes longer than verifying with it. A kid names one key for ever.
  const parsed = new Map<string, KeyObject>();

  function publicKeyOf({ kid, publicKey }: PublishedKey): KeyObject {
    const key = parsed.get(kid) ?? createPublicKey(publicKey);
    parsed.set(kid, key);
    return key;
  }

  return {
    publicKeyPem: async () => (await findKeys(pool))[0]?.publicKey ?? "",

    jwks: async () => ({ keys: (await published(pool)).map(toJwk) }),
    publishedKids: async () => (await published(pool)).map(({ kid }) => kid),
    privateJwks: async () => Promise.all(inOrderOfUse(await findKeys(pool)).map(toPrivateJwk)),

    async verify(db, jwt, expected): Promise<JWTPayload | undefined> {
      const keys = await published(db);
      const keyFor = ({ kid }: { kid?: string }): KeyObject => {
        const key = keys.find((one) => one.kid === kid);
        if (!key) {
          throw new Error("No published key has this kid");
        }
        return publicKeyOf(key);
      };
      const verified = jwtVerify(jwt, keyFor, { ...expected, algorithms: [ALGORITHM] });
      return verified.then(({ payload }) => payload).catch(() => undefined);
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

/** The signing key leads, as some verifiers and the OpenID library take the first. */
function inOrderOfUse<Key extends PublishedKey>(keys: Key[]): Key[] {
  const [signing, ...others] = keys.filter((key) => key.retiredAt === null);
  const earlier = others.filter((key) => !isNext(key));
  return signing ? [signing, ...others.filter(isNext), ...earlier] : [];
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

function toJwk({ kid, publicKey }: PublishedKey): JSONWebKeySet["keys"][number] {
  return {
    ...createPublicKey(publicKey).export({ format: "jwk" }),
    kid,
    alg: ALGORITHM,
    use: "sig",
  };
}
