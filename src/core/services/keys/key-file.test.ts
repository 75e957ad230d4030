import { createPrivateKey, generateKeyPairSync } from "node:crypto";
import { generate } from "selfsigned";
import { expect, test } from "vitest";
import { SAVED_AS } from "../../../../e2e/support/files.ts";
import { faultOfKey } from "./check-key.ts";
import { readKeyFile } from "./key-file.ts";

const rsa = (modulusLength = 2048) => generateKeyPairSync("rsa", { modulusLength });
const [{ privateKey, publicKey }, other] = [rsa(), rsa()];
const { cert } = await generate();

const pemOf = (key, type = "pkcs8", more = {}) => key.export({ format: "pem", type, ...more });
const derOf = (key, type, more = {}) => key.export({ format: "der", type, ...more });
const jwkOf = (key) => key.export({ format: "jwk" });
const read = (content) => readKeyFile(Buffer.from(content));

const [pem, jwk] = [pemOf(privateKey), jwkOf(privateKey)];
const ENCRYPTED = { cipher: "aes-128-cbc", passphrase: "a passphrase" };

test.each([
  ...SAVED_AS.map(([name, save]) => [`PKCS #8 in ${name}`, save(pem)]),
  ...SAVED_AS.map(([name, save]) => [`a JWK in ${name}`, save(JSON.stringify(jwk, null, 2))]),
  ["PKCS #1 between certificates", `${cert}\n${pemOf(privateKey, "pkcs1")}${cert}`],
  ["a line of an env file", `KEY="${pem.replaceAll("\n", "\\r\\n")}"`],
  ["a PEM with spaces for its line breaks", pem.replaceAll("\n", " ")],
  ["a PEM in JSON", JSON.stringify({ key: pem }).replaceAll("/", "\\/")],
  ["a PEM in base64", btoa(pem)],
  ["a PEM's body", derOf(privateKey, "pkcs1").toString("base64")],
  ["PKCS #1 in DER", derOf(privateKey, "pkcs1")],
  ["PKCS #8 in DER", derOf(privateKey, "pkcs8")],
])("%s is read", (_, content) => {
  const { key } = read(content);
  expect([jwkOf(key), faultOfKey(key)]).toEqual([jwk, undefined]);
});

test("of a JWKS, the private key is read with its kid", () => {
  const keys = [jwkOf(other.publicKey), { ...jwk, kid: "old", alg: "RS256", use: "sig" }];
  expect(read(JSON.stringify({ keys }))).toMatchObject({ ok: true, kid: "old" });
});

test.each([
  ["no_key", ""],
  ["no_key", pem.slice(0, 900)],
  ["no_key", "[".repeat(500_000) + "]".repeat(500_000)],
  ["no_key", "-----BEGIN PRIVATE KEY-----".repeat(30_000)],
  ["public_only", cert],
  ["public_only", pemOf(publicKey, "spki")],
  ["public_only", derOf(publicKey, "spki")],
  ["public_only", JSON.stringify({ keys: [jwkOf(publicKey)] })],
  ["several_keys", pem + pemOf(other.privateKey)],
  ["several_keys", JSON.stringify({ keys: [jwk, jwkOf(other.privateKey)] })],
  ["encrypted", pemOf(privateKey, "pkcs8", ENCRYPTED)],
  ["encrypted", pemOf(privateKey, "pkcs1", ENCRYPTED)],
  ["encrypted", derOf(privateKey, "pkcs8", ENCRYPTED)],
  ["bad_json", JSON.stringify(jwk).replace("}", ",}")],
  ["incomplete_jwk", JSON.stringify({ ...jwk, p: undefined })],
  ["other_purpose", JSON.stringify({ ...jwk, alg: "PS256" })],
  ["other_purpose", JSON.stringify({ ...jwk, use: "enc" })],
])("%# is refused as %s", (reason, content) => {
  expect(read(content).reason).toBe(reason);
});

const altered = (changes) => createPrivateKey({ format: "jwk", key: { ...jwk, ...changes } });
const LONG_NUMBER = Buffer.alloc(100_000, 255).toString("base64url");

test.each([
  ["type EC", generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey],
  ["type Ed25519", generateKeyPairSync("ed25519").privateKey],
  ["type RSA-PSS", generateKeyPairSync("rsa-pss", { modulusLength: 1024 }).privateKey],
  ["1024 bits", rsa(1024).privateKey],
  ["800000 bits", altered({ n: LONG_NUMBER })],
  ["exponent", altered({ e: "AQ", d: "AQ", dp: "AQ", dq: "AQ" })],
  ["damaged", altered({ n: jwkOf(other.publicKey).n })],
  ["damaged", altered({ p: LONG_NUMBER, dp: LONG_NUMBER })],
])("a key is of no use: %s", (fault, key) => {
  expect(faultOfKey(read(pemOf(key)).key)).toContain(fault);
});
