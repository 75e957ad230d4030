import { DAY, HOUR } from "../../platform/clock.ts";
import type { Account } from "./account.ts";
import type { ClientLimits } from "./client.ts";
import type { FirstMethod, StoredProof } from "./sign-in-method.ts";

export const ONE_TIME_PURPOSES = [
  "verify-email",
  "reset-password",
  "confirm-email",
  "undo-email",
  "reset-token",
  "disown-sign-in",
] as const;

/** A token serves its purpose and no other. */
export const TOKEN_PURPOSES = [
  "access",
  "refresh",
  "session",
  "grant",
  "proxy-code",
  "trusted-browser",
  ...ONE_TIME_PURPOSES,
] as const;

export type OneTimePurpose = (typeof ONE_TIME_PURPOSES)[number];
export type TokenPurpose = (typeof TOKEN_PURPOSES)[number];

/** With these two links an owner gets a stolen account back, so a thief's new password must not end them. */
export const PURPOSES_EXCEPT_UNDO: TokenPurpose[] = TOKEN_PURPOSES.filter(
  (one) => one !== "undo-email" && one !== "disown-sign-in",
);

/** The links with which a change that was begun can still be finished. */
export const PENDING_CHANGES = [
  "confirm-email",
  "reset-password",
  "reset-token",
] as const satisfies OneTimePurpose[];

export type Protocol = "entrecode" | "auth1" | "signal" | "swiftarr" | "gorb" | "openid" | "proxy";

/** The tokens that stem from one sign-in, by refreshing. */
export interface TokenFamily {
  id: string;
  endsAt: number;
}

/** As much of it as is stored. */
export const MAX_USER_AGENT_LENGTH = 512;

/** It has no proof if it signs nobody in. */
export interface NewToken extends Partial<StoredProof> {
  id: string;
  hash: string;
  accountId: number;
  purpose: TokenPurpose;
  protocol: Protocol;
  clientID: string | null;
  backendID?: string | undefined;
  /** The app's `state`, for a token that continues a flow. */
  appState?: string | undefined;
  ipAddress?: string;
  userAgent?: string;
  deviceName?: string | undefined;
  family?: TokenFamily | undefined;
  /** The browser session that it stems from, or is. */
  sessionId?: string | undefined;
  /** Of an OpenID grant: the `sid` that it gets unless its client has one in that session already. */
  sid?: string | undefined;
  issuedAt: number;
  expiresAt: number | null;
}

export interface FoundToken extends StoredProof {
  id: string;
  purpose: TokenPurpose;
  clientID: string | null;
  backendID: string | null;
  appState: string | null;
  deviceName: string | null;
  family: TokenFamily | undefined;
  sessionId: string | null;
  /** Of an OpenID grant that has not ended: what ID tokens and logout tokens call its session. */
  sid: string | null;
  /** The limits of those two clients, if they are registered in the database. */
  storedClient: ClientLimits | undefined;
  storedBackend: ClientLimits | undefined;
  issuedAt: number;
  /** Of a browser session, while sessions end when idle. */
  usedAt: number | null;
  expiresAt: number | null;
  /** Kept apart from the expiry, so that a logout holds on a node whose clock is behind. */
  endedAt: number | null;
  account: Account;
}

/** Tokens of one account: all of them, unless narrowed. */
export interface TokenSelection {
  accountId: number;
  purposes?: readonly TokenPurpose[] | undefined;
  protocol?: Protocol | undefined;
  clientID?: string;
  familyId?: string;
  except?: string[];
}

/** For this long a dead token or link is still told from one that never was. */
export const KEPT_AFTER_END: number = 7 * DAY;

export const ONE_TIME_LIFETIMES: Record<OneTimePurpose, number> = {
  "verify-email": 3 * DAY,
  "reset-password": HOUR,
  "confirm-email": DAY,
  "undo-email": 7 * DAY,
  "reset-token": HOUR,
  "disown-sign-in": 7 * DAY,
};

export interface IssuedToken {
  id: string;
  value: string;
  issuedAt: number;
  /** Null if it lasts until it is ended. */
  expiresAt: number | null;
  refreshToken?: string;
  /** For Foyer's own cookie, after a hosted sign-in. */
  browserSession?: IssuedToken;
  /** Set if the client does not admit the account: then there is the session, and no more. */
  isWithheld?: boolean;
  /** For the cookie by which the browser is known at its next sign-in. */
  browserKey?: string | undefined;
  /** For the cookie by which the sign-in page shows this method first. */
  lastMethod?: FirstMethod | undefined;
}

export const WELCOME_LIFETIME: number = 3 * DAY;

/** A welcome link is stored as a reset link, from which only its lifetime tells it. */
export function isWelcomeLink({ lifetime }: { lifetime: number }): boolean {
  return lifetime >= WELCOME_LIFETIME;
}
