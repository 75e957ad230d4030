import { createHmac, hash, hkdfSync, randomFillSync, subtle, timingSafeEqual } from "node:crypto";
import { compactDecrypt } from "jose/jwe/compact/decrypt";
import { CompactEncrypt } from "jose/jwe/compact/encrypt";
import { memoize } from "./memoize.ts";

/** Each purpose has its own key, so a value sealed for one cannot be passed off as another. */
export type SealPurpose =
  | "signing-key"
  | "setting"
  | "invite"
  | "mail"
  | "webhook"
  | "social-step"
  | "posted-answer"
  | "totp"
  | "openid"
  | "draft"
  | "return"
  | "handover"
  | "recovery-key"
  | "form-answer"
  | "form-state"
  | "address";

export type DerivePurpose =
  | "invite-code"
  | "shared-token"
  | "passkey-challenge"
  | "user-code"
  | "form-answer"
  | "client-credentials";

/** Encryption at rest under FOYER_SECRET. A sealed value is a compact JWE (AES-256-GCM). */
export interface Vault {
  seal(purpose: SealPurpose, plaintext: string): Promise<string>;
  /** Undefined if the value was sealed under another secret, or altered. */
  open(purpose: SealPurpose, sealed: string): Promise<string | undefined>;
  /** For when the secret is known to be right, so that a failure is a fault. */
  mustOpen(purpose: SealPurpose, sealed: string): Promise<string>;
  /** A keyed hash: without FOYER_SECRET, nobody can compute it or test a guess against it. */
  derive(purpose: DerivePurpose, input: string): Buffer;
}

export function createVault(secret: string): Vault {
  const keyFor = memoize(
    (purpose) => new Uint8Array(hkdfSync("sha256", secret, "foyer", purpose, 32)),
  );
  // Given the bytes, jose would import them anew for each value.
  const sealingKeyFor = memoize((purpose) =>
    subtle.importKey("raw", keyFor(purpose), "AES-GCM", false, ["encrypt", "decrypt"]),
  );

  const mustOpen: Vault["mustOpen"] = async (purpose, sealed) =>
    Buffer.from((await compactDecrypt(sealed, await sealingKeyFor(purpose))).plaintext).toString();

  return {
    seal: async (purpose, plaintext) =>
      new CompactEncrypt(Buffer.from(plaintext))
        .setProtectedHeader({ alg: "dir", enc: "A256GCM" })
        .encrypt(await sealingKeyFor(purpose)),

    open: (purpose, sealed) => mustOpen(purpose, sealed).catch(() => undefined),
    mustOpen,

    derive: (purpose, input) => createHmac("sha256", keyFor(purpose)).update(input).digest(),
  };
}

const SECRET_BYTES = 32;
// Asking for random bytes costs the same for one secret as for many, so `randomUUID` does this too.
const unusedBytes = Buffer.alloc(128 * SECRET_BYTES);
let unusedEnd = 0;

/** 256 random bits, safe in a URL or a cookie. */
export function randomSecret(): string {
  unusedEnd ||= randomFillSync(unusedBytes).length;
  const bytes = unusedBytes.subarray(unusedEnd - SECRET_BYTES, unusedEnd);
  unusedEnd -= SECRET_BYTES;
  const secret = bytes.toString("base64url");
  bytes.fill(0);
  return secret;
}

/** Whether it is spelt as `randomSecret` spells them. */
export function isRandomSecret(text: unknown): text is string {
  return typeof text === "string" && /^[\w-]{43}$/.test(text);
}

/** The stored form of a token. A fast hash is enough for what cannot be guessed. */
export function hashSecret(secret: string): string {
  return hash("sha256", secret, "base64url");
}

export function matchesHash(secret: string, stored: string): boolean {
  return timingSafeEqual(Buffer.from(hashSecret(secret)), Buffer.from(stored));
}

export function isSameSecret(one: string, other: string): boolean {
  return matchesHash(one, hashSecret(other));
}
