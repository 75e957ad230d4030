import { createHash, randomUUID } from "node:crypto";
import { exportJWK, generateKeyPair, SignJWT } from "jose";

/** A key, and proofs by it in which any claim or header can be made wrong. */
export async function newProver(foyer) {
  const { publicKey, privateKey } = await generateKeyPair("ES256");
  const jwk = await exportJWK(publicKey);
  const prove = (htm, path, token = undefined, claims = {}, header = {}) =>
    new SignJWT({
      htm,
      htu: foyer.url + path,
      iat: Math.floor(Date.now() / 1000),
      jti: randomUUID(),
      ath: token && createHash("sha256").update(token).digest("base64url"),
      ...claims,
    })
      .setProtectedHeader({ alg: "ES256", typ: "dpop+jwt", jwk, ...header })
      .sign(privateKey);
  return { jwk, prove };
}
