import type { JSONWebKeySet, JWTPayload } from "jose";
import type { Clock } from "../platform/clock.ts";
import type { Database, Queries } from "../platform/database/database.ts";
import type { Log } from "../platform/log.ts";
import type { Vault } from "../platform/secrets.ts";
import type { Settings } from "../platform/settings/settings.ts";
import type { WakeUp } from "../platform/wake-up.ts";
import type { QuickIssuer } from "./flows/authorization/batch-writer.ts";
import type { Client } from "./model/client.ts";
import type { RateLimited } from "./model/refusals.ts";
import type { RequestMeta } from "./model/request-meta.ts";
import type { FoundToken } from "./model/token.ts";

/** What every operation takes as its first argument. Made once, by `openCore`. */
export interface Core {
  settings: Settings;
  clock: Clock;
  log: Log;
  db: Database;
  vault: Vault;
  keyring: Keyring;
  hasher: PasswordHasher;
  rateLimits: RateLimits;
  findAccessToken: TokenFinder;
  issueQuickly: QuickIssuer;
  mailQueued: WakeUp;
  fileClients: ReadonlyMap<string, Client>;
}

export interface RateLimits {
  /** Counts one request, and refuses it if it is over the limit. */
  count(activity: Activity, meta: RequestMeta): Promise<RateLimited | undefined>;
}

export type Activity = "sign-up" | "sign-in" | "look-up" | "mail";

/** Passwords are hashed in NFC, so that `é` is one password however a keyboard spells it. */
export interface PasswordHasher {
  hash(password: string): Promise<string>;
  verify(storedHash: string, password: string): Promise<boolean>;
  /** Whether a hash is foreign, or was made at a lower cost than is set now. */
  isWeak(storedHash: string): boolean;
  /** Past a limit, `hash` and `verify` throw Overloaded. */
  waiting(): number;
  close(): Promise<void>;
}

/** Asks the database which keys count each time, so that a rotation holds at once on every node. */
export interface Keyring {
  publicKeyPem(): Promise<string>;
  jwks(): Promise<JSONWebKeySet>;
  publishedKids(): Promise<string[]>;
  /** For a library that signs by itself. The first is the one to sign with. */
  privateJwks(): Promise<object[]>;
  signer(db: Queries): Promise<Signer>;
  /** Without asking: for a caller whose own write checks that the key is still the newest. */
  lastSigner(): Signer;
}

export interface Signer {
  kid: string;
  sign(claims: JWTPayload, type?: string): Promise<string>;
}

export type TokenFinder = (hash: string) => Promise<FoundToken | undefined>;
