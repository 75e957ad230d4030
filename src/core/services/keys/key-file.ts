import {
  createPrivateKey,
  createPublicKey,
  type JsonWebKey,
  type KeyObject,
  X509Certificate,
} from "node:crypto";
import { codeOf } from "../../../platform/operator-error.ts";
import { decodeLeniently } from "../../../platform/text-file.ts";
import { defineRefusals, type RefusalOf, type Success } from "../../outcome.ts";
import { ALGORITHM } from "./keyring.ts";

// Finds the private key in a file, whatever its format. No message quotes the file, and none is a
// parser's, which might. Each continues a sentence that names the file.

const refuseFile = defineRefusals({
  invalid: {
    no_key: "holds no private key, or a damaged one; expected PEM, DER, a JWK or a JWKS",
    public_only: "holds only a public key or a certificate; Foyer needs the private key to sign",
    several_keys: ({ count }: { count: number }) =>
      `holds ${count} private keys; keep only the one to sign with`,
    bad_json:
      "looks like a JWK, but is not strict JSON; remove any comment, trailing comma or text around it",
    incomplete_jwk: "holds a damaged JWK, or one that lacks some of n, e, d, p, q, dp, dq and qi",
    other_purpose: `holds a JWK whose alg or use is not for ${ALGORITHM} signatures, which are all that Foyer makes`,
    encrypted: "holds an encrypted key",
    pkcs12: "is a PKCS #12 file",
    openssh: "holds a key in OpenSSH's format",
  },
});

export type KeyFileRefusal = RefusalOf<typeof refuseFile>;

type Found = Success<{ key: KeyObject; kid?: unknown }> | KeyFileRefusal;

const PEM = /-----BEGIN ([A-Z\d ]{1,40})-----(.*?)(?=-----|$)/gs;
/** RFC 7292, 4: a sequence that begins with the version 3. In hex. */
const PKCS12 = /^30(?:80|82.{4}|83.{6})02010330/;

export function readKeyFile(bytes: Buffer): Found {
  const asDer = fromDer(bytes);
  if (!refuseFile.is(asDer, "no_key")) {
    return asDer;
  }
  const text = decodeLeniently(bytes);
  return fromText(text) ?? fromBase64(text);
}

function fromText(text: string): Found | undefined {
  return fromJwks(text) ?? fromPem(text);
}

/** A whole file as a Kubernetes secret has it, or a PEM's body alone, as in a Keycloak realm. */
function fromBase64(text: string): Found {
  const bytes = bytesOf(text);
  return fromText(decodeLeniently(bytes)) ?? fromDer(bytes);
}

/** In an env file or JSON, line breaks are written out, and a slash may be escaped. */
function bytesOf(base64: string): Buffer {
  return Buffer.from(base64.replace(/\\[rn]/g, ""), "base64");
}

function fromPem(text: string): Found | undefined {
  const blocks = [...text.matchAll(PEM)].map(([, label = "", body = ""]) => ({ label, body }));
  const keys = blocks.filter(({ label }) => label.endsWith("PRIVATE KEY"));
  const [first] = keys;
  if (!first) {
    const isPublic = blocks.some(({ label }) => /PUBLIC KEY|CERTIFICATE/.test(label));
    return isPublic ? refuseFile("public_only") : undefined;
  }
  const count = new Set(keys.map(({ body }) => bytesOf(body).toString("hex"))).size;
  if (count > 1) {
    return refuseFile("several_keys", { count });
  }
  if (first.label.startsWith("OPENSSH")) {
    return refuseFile("openssh");
  }
  return first.label.startsWith("ENCRYPTED") || first.body.includes("Proc-Type:")
    ? refuseFile("encrypted")
    : fromDer(bytesOf(first.body));
}

function fromDer(der: Buffer): Found {
  for (const type of ["pkcs8", "pkcs1", "sec1"] as const) {
    try {
      return { ok: true, key: createPrivateKey({ key: der, format: "der", type }) };
    } catch (error) {
      if (codeOf(error) === "ERR_MISSING_PASSPHRASE") {
        return refuseFile("encrypted");
      }
    }
  }
  if (PKCS12.test(der.toString("hex", 0, 16))) {
    return refuseFile("pkcs12");
  }
  // The class would also take a PEM, and overlook the private key beside it.
  const isPublic =
    !der.includes("-----BEGIN") &&
    (orUndefined(() => createPublicKey({ key: der, format: "der", type: "spki" })) ??
      orUndefined(() => createPublicKey({ key: der, format: "der", type: "pkcs1" })) ??
      orUndefined(() => new X509Certificate(der)));
  return refuseFile(isPublic ? "public_only" : "no_key");
}

/** Undefined for any other JSON, which may still have a PEM in one of its texts. */
function fromJwks(text: string): Found | undefined {
  const parsed = orUndefined(() => JSON.parse(text.trim()));
  if (parsed === undefined && text.includes('"kty"') && !text.includes("-----BEGIN")) {
    return refuseFile("bad_json");
  }
  const json = Object(parsed);
  const listed: unknown[] = [Array.isArray(json) ? json : (json.keys ?? json)].flat();
  const jwks = listed.map((one): JsonWebKey => Object(one)).filter(({ kty }) => kty);
  const keys = jwks.filter((jwk) => "d" in jwk);
  const [jwk] = keys;
  if (!jwk) {
    return jwks.some(({ kty }) => kty !== "oct") ? refuseFile("public_only") : undefined;
  }
  if (keys.length > 1) {
    return refuseFile("several_keys", { count: keys.length });
  }
  const key = orUndefined(() => createPrivateKey({ key: jwk, format: "jwk" }));
  if (!key) {
    return refuseFile("incomplete_jwk");
  }
  const isForOther = (jwk.alg ?? ALGORITHM) !== ALGORITHM || (jwk.use ?? "sig") !== "sig";
  return jwk.kty === "RSA" && isForOther
    ? refuseFile("other_purpose")
    : { ok: true, key, kid: jwk.kid };
}

function orUndefined<Value>(parse: () => Value): Value | undefined {
  try {
    return parse();
  } catch {
    return undefined;
  }
}
