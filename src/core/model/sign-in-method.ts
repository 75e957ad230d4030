import type { Strategy } from "./client.ts";

/** How someone proved who they are. `verified-user`: their passkey asked for a PIN or a finger. */
export type SignInMethod = Strategy | "totp" | "verified-user";

/** The way in, then any further factor. */
export type SignInMethods = [Strategy, ...SignInMethod[]];

export const BY_PASSWORD: SignInMethods = ["password"];

export function hasSecondFactor(methods: SignInMethods): boolean {
  return methods.includes("totp") || methods.includes("verified-user");
}
