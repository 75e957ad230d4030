import { verifySync } from "@node-rs/bcrypt";
import type { Derivation } from "./reading.ts";

const ALPHABET = "./ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

export function matchesBcrypt(
  { variant, cost, saltAndKey }: Extract<Derivation, { kind: "bcrypt" }>,
  password: Buffer,
): boolean {
  const salt = withoutSpareBits(saltAndKey.slice(0, 22), 4);
  const key = withoutSpareBits(saltAndKey.slice(22), 2);
  const encoded = `$2b$${String(cost).padStart(2, "0")}$${salt}${key}`;
  return verifySync(variant === "2x" ? withSignsExtended(password) : password, encoded);
}

/** Some old libraries left them set in the last character, and this one then matches nothing. */
function withoutSpareBits(text: string, count: number): string {
  return text.slice(0, -1) + ALPHABET.charAt((ALPHABET.indexOf(text.slice(-1)) >> count) << count);
}

/** `$2x$` marks hashes that crypt_blowfish made while it read bytes as signed (CVE-2011-2483). */
function withSignsExtended(password: Buffer): Buffer {
  const key = Buffer.alloc(72, Buffer.concat([password, Buffer.alloc(1)]));
  for (const [index, byte] of key.entries()) {
    if (byte > 0x7f) {
      key.fill(0xff, index - (index % 4), index);
    }
  }
  return key;
}
