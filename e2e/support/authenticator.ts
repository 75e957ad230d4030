import { createHash, createPrivateKey, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import { isoCBOR } from "@simplewebauthn/server/helpers";

const sha256 = (data) => createHash("sha256").update(data).digest();
const FLAGS = { present: 0x01, verified: 0x04, hasCredential: 0x40 };

function newPasskey() {
  const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const id = randomBytes(16).toString("base64url");
  return { id, jwk: privateKey.export({ format: "jwk" }), uses: 0 };
}

/**
 * One passkey in software (WebAuthn 3, 6.1), for what a browser's would refuse to do.
 * Given what another's `save` returned, it goes on as that one.
 */
export function newAuthenticator(ownOrigin, { id, jwk, uses } = newPasskey()) {
  const privateKey = createPrivateKey({ key: jwk, format: "jwk" });
  const rawId = Buffer.from(id, "base64url");

  function answer(
    type,
    { challenge },
    { origin = ownOrigin, verified = true, counter = ++uses },
    more,
  ) {
    const flags =
      FLAGS.present | (verified ? FLAGS.verified : 0) | (more ? FLAGS.hasCredential : 0);
    const head = Buffer.from([...sha256(new URL(ownOrigin).hostname), flags, 0, 0, 0, counter]);
    const clientData = Buffer.from(JSON.stringify({ type, challenge, origin }));
    return { clientData, data: Buffer.concat([head, more ?? Buffer.alloc(0)]) };
  }

  function toJson(parts) {
    const encoded = Object.entries(parts).map(([name, bytes]) => [
      name,
      Buffer.from(bytes).toString("base64url"),
    ]);
    return JSON.stringify({
      id,
      rawId: id,
      type: "public-key",
      response: Object.fromEntries(encoded),
    });
  }

  return {
    save: () => ({ id, jwk, uses }),

    create(options, { fmt = "none", ...behaviour } = {}) {
      const { x, y } = jwk;
      const key = new Map([
        [1, 2],
        [3, -7],
        [-1, 1],
        [-2, Buffer.from(x, "base64url")],
        [-3, Buffer.from(y, "base64url")],
      ]);
      const credential = Buffer.from([
        ...Buffer.alloc(17),
        rawId.length,
        ...rawId,
        ...isoCBOR.encode(key),
      ]);
      const { clientData, data } = answer("webauthn.create", options, behaviour, credential);
      const attestation = new Map(Object.entries({ fmt, attStmt: new Map(), authData: data }));
      return toJson({ clientDataJSON: clientData, attestationObject: isoCBOR.encode(attestation) });
    },

    get(options, { isForged, ...behaviour } = {}) {
      const { clientData, data } = answer("webauthn.get", options, behaviour);
      const signed = Buffer.concat([data, sha256(isForged ? "other" : clientData)]);
      const signature = sign("sha256", signed, privateKey);
      return toJson({ clientDataJSON: clientData, authenticatorData: data, signature });
    },
  };
}
