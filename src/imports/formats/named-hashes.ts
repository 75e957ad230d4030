// For sources that name an algorithm beside a bare digest. These give the forms that say it themselves.

type Bytes = Buffer | undefined;

const base64 = (bytes: Bytes): string => bytes?.toString("base64") ?? "";

export function digestHash(
  algorithm: string,
  key: Buffer,
  { prefix, suffix }: { prefix?: Bytes; suffix?: Bytes } = {},
): string {
  return `$digest-${algorithm}$${base64(prefix)}$${base64(suffix)}$${base64(key)}`;
}

export function hmacHash(algorithm: string, secret: Buffer, key: Buffer): string {
  return `$hmac-${algorithm}$${base64(secret)}$${base64(key)}`;
}

export function pbkdf2Hash(digest: string, iterations: unknown, salt: Buffer, key: Buffer): string {
  return `$pbkdf2-${digest}$i=${iterations}$${base64(salt)}$${base64(key)}`;
}

export interface FirebaseHash {
  hash: string;
  salt: string;
  signerKey: string;
  saltSeparator: string;
  rounds: unknown;
  memCost: unknown;
}

export function firebaseHash(parts: FirebaseHash): string {
  const salt = Buffer.concat(
    [parts.salt, parts.saltSeparator].map((one) => Buffer.from(one, "base64")),
  );
  return `$firebase-scrypt$ln=${parts.memCost},r=${parts.rounds}$${base64(salt)}$${parts.signerKey}$${parts.hash}`;
}
