import { createPublicKey, type KeyObject, sign, verify } from "node:crypto";
import { ALGORITHM } from "./keyring.ts";

/** RFC 7518, 3.3. */
const MIN_BITS = 2048;
/** Each doubling makes every token about seven times as slow to sign. */
const MAX_BITS = 8192;

const KINDS: Partial<Record<string, string>> = {
  ec: "EC",
  ed25519: "Ed25519",
  ed448: "Ed448",
  "rsa-pss": "RSA-PSS",
};

/** Why Foyer cannot sign with a private key. It continues a sentence that names the key's file. */
export function faultOfKey(key: KeyObject): string | undefined {
  const { asymmetricKeyType: type = "unknown", asymmetricKeyDetails: details } = key;
  if (type !== "rsa") {
    const kind = KINDS[type] ?? type.toUpperCase();
    return `holds a key of the type ${kind}; Foyer signs with ${ALGORITHM}, which takes a plain RSA key`;
  }
  const { modulusLength: bits = 0, publicExponent = 0n } = details ?? {};
  if (bits < MIN_BITS || bits > MAX_BITS) {
    return `holds a key of ${bits} bits; Foyer takes ${MIN_BITS} to ${MAX_BITS}`;
  }
  if (publicExponent < 3n) {
    return "holds a key whose public exponent is below 3, so anyone could sign with it";
  }
  return halvesFit(key)
    ? undefined
    : "holds a damaged key: its public half does not verify what its private half signs";
}

function halvesFit(key: KeyObject): boolean {
  const sample = Buffer.from("sample");
  try {
    // Signing with a number that is far longer than the modulus would take minutes.
    const { n = "", ...others } = key.export({ format: "jwk" });
    const isInProportion = Object.values(others).every((one) => String(one).length <= n.length);
    return (
      isInProportion && verify("sha256", sample, createPublicKey(key), sign("sha256", sample, key))
    );
  } catch {
    return false;
  }
}
