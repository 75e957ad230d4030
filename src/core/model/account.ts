import { toIsoTime } from "../../platform/clock.ts";
import type { AdminRole } from "./admin-role.ts";
import type { Language } from "./language.ts";
import { hasSecondFactor, type SignInMethods } from "./sign-in-method.ts";

/** `inactive`: the address is not yet verified. */
export const ACCOUNT_STATES = ["inactive", "active", "blocked", "deleted"] as const;

export type AccountState = (typeof ACCOUNT_STATES)[number];

/**
 * `vouched`: a provider says that the address was verified once. `mailbox`: its holder has shown
 * that they read its mail, which alone lets another proof of that mailbox into the account.
 */
export type EmailProof = "none" | "vouched" | "mailbox";

const MAX_RECOVERY_MISSES = 5;

export interface Account {
  /** Stable and never reused. Other tables refer to this one. */
  id: number;
  /** What apps know the account by. */
  uuid: string;
  /** What the system that it was imported from knew it by, unless that is its UUID. */
  importedID: string | null;
  state: AccountState;
  /** As typed. */
  email: string | null;
  emailProof: EmailProof;
  /** Null unless the account is older than its address: it had none, or an administrator replaced it. */
  emailAddedAt: number | null;
  /** Set if it counts as verified only as its owner typed it, as the first administrator does. */
  emailIsAssumed: boolean;
  username: string | null;
  passwordHash: string | null;
  /** Null for the password that the account was made with. */
  passwordSetAt: number | null;
  /** Whether a command made it up, so that whoever ran that has seen it. */
  passwordIsGenerated: boolean;
  totpAddedAt: number | null;
  /** Sealed. */
  recoveryKeyHash: string | null;
  recoveryKeySetAt: number | null;
  /** Failed recoveries in a row. */
  recoveryMisses: number;
  name: string | null;
  language: Language;
  permissions: string[];
  adminRole: AdminRole | null;
  createdAt: number;
  /** The latest failed guess, from any source. */
  lastFailedAt: number | null;
  /** Goes up each time that the account is locked. */
  revision: number;
}

export function isUsable({ state }: Account): boolean {
  return state === "active" || state === "inactive";
}

export function isVerified({ emailProof }: Pick<Account, "emailProof">): boolean {
  return emailProof !== "none";
}

/**
 * Whether the account is older than its address, and nobody has shown that the two belong together.
 * Whoever reads that mailbox may then have the address back, and never the account.
 */
export function hasUnprovedAddress(
  account: Pick<Account, "email" | "emailProof" | "emailAddedAt">,
): boolean {
  return account.email !== null && account.emailAddedAt !== null && !isVerified(account);
}

/** Whether the account has a second factor that a sign-in by these methods did not show. */
export function lacksSecondFactor(account: Account, methods: SignInMethods): boolean {
  return account.totpAddedAt !== null && !hasSecondFactor(methods);
}

/** What mail can change is whether an account is verified, never whether it is blocked. */
export function unlessBlocked(account: Account, state: AccountState): AccountState {
  return isUsable(account) ? state : account.state;
}

/** What to call an account where a person has to tell it from others. */
export function labelOf({ email, username, uuid }: Account): string {
  return email ?? username ?? uuid;
}

export function isRecoveryLocked(account: Account): boolean {
  return account.recoveryMisses >= MAX_RECOVERY_MISSES;
}

/** As plain data without secrets, for lists and webhooks. */
export function summarizeAccount(account: Account): Record<string, unknown> {
  return {
    accountID: account.uuid,
    importedID: account.importedID,
    email: account.email,
    emailVerified: isVerified(account),
    username: account.username,
    name: account.name,
    language: account.language,
    state: account.state,
    permissions: account.permissions,
    ...(account.adminRole && { adminRole: account.adminRole }),
    hasPassword: account.passwordHash !== null,
    hasTOTP: account.totpAddedAt !== null,
    created: toIsoTime(account.createdAt),
  };
}
