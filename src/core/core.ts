import type { EventEmitter } from "node:events";
import type { JSONWebKeySet, JWTClaimVerificationOptions, JWTPayload } from "jose";
import type { Knex } from "knex";
import type * as z from "zod";
import type { Clock } from "../platform/clock.ts";
import type { Database, Queries, Reader, Transaction } from "../platform/database/database.ts";
import type { Sql } from "../platform/database/sql.ts";
import type { KeyedQueue } from "../platform/keyed-queue.ts";
import type { Log } from "../platform/log.ts";
import type { PublicFetch } from "../platform/public-fetch.ts";
import type { SealPurpose, Vault } from "../platform/secrets.ts";
import type { Settings } from "../platform/settings/settings.ts";
import type { WakeUp } from "../platform/wake-up.ts";
import type { Account } from "./model/account.ts";
import type { Initiator } from "./model/actor.ts";
import type { Attribute } from "./model/attribute.ts";
import type { Client } from "./model/client.ts";
import type { MergePair, MergePart } from "./model/merge.ts";
import type { RateLimited, Refused } from "./model/refusals.ts";
import type { RequestMeta } from "./model/request-meta.ts";
import type {
  AttemptAtClient,
  EndedSignIn,
  Proof,
  ProvedAttempt,
  SignInRecord,
} from "./model/sign-in-attempt.ts";
import type { FirstMethod, SecondFactor, SignInMethods } from "./model/sign-in-method.ts";
import type { FoundToken } from "./model/token.ts";
import type { Refusal, Success } from "./outcome.ts";

/** What every operation takes as its first argument. Made once, by `openCore`. */
export interface Core {
  /** A snapshot, which is replaced whole when the console's settings change. */
  settings: Settings;
  settingsChanges: EventEmitter<{ changed: [before: Settings] }>;
  clock: Clock;
  log: Log;
  db: Database;
  /** For lists, searches and counts. Never inside a transaction. */
  reader: Reader;
  vault: Vault;
  keyring: Keyring;
  hasher: PasswordHasher;
  rateLimits: RateLimits;
  /** For any address that a stranger has supplied. */
  fetchPublic: PublicFetch;
  batchSignIn: SignInBatcher;
  mailQueued: WakeUp;
  /** Only hurries the logout tokens, which do not depend on it. */
  accessEnded: WakeUp;
  signIns: EventEmitter<{ ended: [EndedSignIn] }>;
  fileClients: ReadonlyMap<string, Client>;
  /** The custom attributes. Replaced when they change, within seconds on every node. */
  attributes: readonly Attribute[];
  clientsFile: ClientsFileState;
  steps: SignInStep[];
  passwordVerifiers: PasswordVerifier[];
  /** By the account whose password the old server is being asked about. */
  oldLoginTurns: KeyedQueue<number>;
  authenticators: Authenticator[];
  tables: Table[];
}

/** What this node has last seen of the clients file. */
export interface ClientsFileState {
  /** Where `fileClients` are from. */
  path: string;
  /** A hash of what it has read. */
  seen?: string;
  /** Set while the file is broken, and `fileClients` are from before that. */
  fault?: { message: string; since: number } | undefined;
}

/** Something that a sign-in may still need, once the person has proved who they are. */
export interface SignInStep {
  /** Stored with a paused attempt, so it never changes. */
  name: string;
  /** Undefined lets the attempt pass. It changes nothing, so it can also explain a refusal. */
  check(
    core: Core,
    db: Queries,
    attempt: ProvedAttempt,
  ): Refusal | undefined | Promise<Refusal | undefined>;
  /**
   * For a step that is passed outside the sign-in, as by a mailed link. It sets that going once `check`
   * has refused, with the account locked. A browser's sign-in then waits.
   */
  prompt?(core: Core, trx: Transaction, attempt: ProvedAttempt): Promise<void>;
  /**
   * For a step that has let a new browser session pass without its answer: why. That is stored with the
   * session, and `check` finds it in `proof.waivers` whenever the session stands in for a proof.
   */
  waiver?(core: Core, db: Queries, attempt: ProvedAttempt): Promise<string | undefined>;
  /** For a step that asks. Without either, what `check` refuses stays refused. */
  answer?: {
    /** The key of `answers` under which the caller sends it. */
    field: string;
    /** What a right answer adds to the proof. */
    factor?: SecondFactor;
    /** If so, it is not taken from someone whom the client would turn away. */
    changesAccount?: boolean;
    /**
     * Set if anyone could give it, like an "I accept". It then makes no sign-in fresher, and only the
     * browser that was asked can answer.
     */
    provesNothing?: boolean;
    /** Looks at the answer before the transaction, where it may wait for the network. */
    screen?(core: Core, answer: string): Promise<Refusal | undefined>;
    /** Runs with the account locked. Returns the proof, with whatever the answer adds to it. */
    take(
      core: Core,
      trx: Transaction,
      attempt: ProvedAttempt,
      answer: string,
    ): Promise<Success<{ proof: Proof }> | Refusal>;
  };
}

/**
 * Undefined unless it accepts the password, or cannot tell now. With `newHash`, that replaces the
 * stored one.
 */
export type PasswordVerifier = (
  core: Core,
  account: Account,
  password: string,
) => Promise<Success<{ newHash?: string }> | Refused<"old_login_unavailable"> | undefined>;

/** A kind of secret or identity that signs an account in, or recovers it. */
export interface Authenticator<Details extends object = object> {
  isSecondFactor?: boolean;
  /** The method by which one of this kind can be two factors by itself. */
  multiFactorMethod?: FirstMethod;
  tables: Table[];
  /** What an account has of this kind, for pages. The keys join those of the account. */
  read?(core: Core, db: Queries, account: Account): Promise<Details>;
  /** The same as JSON without secrets, for a download and for `foyer user show`. */
  describe?(account: Account & Details): object;
  /** Those that can sign the account in now. Its owner cannot remove the last of all kinds. */
  usableIds?(core: Core, account: Account & Details): string[];
  /** How the account could begin this attempt with one of this kind, for `foyer explain`. */
  signIns?(core: Core, account: Account & Details, attempt: AttemptAtClient): PossibleSignIn[];
  /** Removes those that were added at or after `addedSince`. The account is locked. */
  remove(trx: Transaction, account: Account, addedSince: number, now: number): Promise<void>;
  /** Takes away what the account had only through those that are gone. Not for a deleted account. */
  afterRemoval?(
    core: Core,
    trx: Transaction,
    account: Account,
    initiator: Initiator,
  ): Promise<void>;
  /** What moves counts as added now, so that undoing an earlier change of address removes it. */
  merge?: Merger;
  /** Only a kind that stores nothing has none. */
  export?: AccountExport;
}

export interface PossibleSignIn {
  methods: SignInMethods;
  /** Whether a wait after wrong guesses holds it up. */
  isGuessable?: boolean;
  /** What the proof itself changes of the account, before the steps see that. */
  changes?: Partial<Account>;
  /** Why the method does not work here, or, if it is passable, what it costs. */
  hindrance?:
    | { reason: string; message: string; remedy?: string; isPassable?: boolean }
    | undefined;
}

/** What becomes of a table's rows. A test fails on a table that nobody has declared. */
export interface Table {
  name: string;
  primaryKey: [string, ...string[]];
  /** When an account is deleted. `delete` goes by the column `account_id`. */
  erase: "keep" | "delete" | ((trx: Transaction, account: Account) => Promise<void>);
  /**
   * When an account is merged into another. What does not move is then erased, as in a deletion, and
   * `erase` says that nothing moves. A test fails on a table that has `account_id` and says nothing.
   */
  merge?: "erase" | "by authenticator" | Merger;
  /** In `foyer db clone`. What lets someone in, or reaches someone, must not outlive it. */
  clone: "keep" | "empty";
  /** For a table that a clone keeps and that holds people's addresses or names: how they go. */
  scrub?: "empty" | ((trx: Transaction) => Promise<void>);
  retention?: RetentionRule[];
  /** The columns to seal anew when FOYER_SECRET changes. */
  sealed?: {
    purpose: SealPurpose;
    columns: string[];
    /** Further columns that are derived from the plaintext under the secret. */
    derive?(vault: Vault, plaintext: string): Record<string, string>;
  };
  /** An authenticator's rows are exported by that authenticator. */
  export?: AccountExport;
}

/** Plans its part of a merge, and changes nothing. The preview and the merge both ask it. */
export type Merger = (core: Core, db: Queries, pair: MergePair) => Promise<MergePart>;

/** Narrows a table to the rows that no rule reads any more, which the sweep then deletes. */
export type RetentionRule = (rows: Knex.QueryBuilder, now: number, settings: Settings) => unknown;

/** Some keys of a line of `foyer export`, and their way out of the database and back in. */
export interface AccountExport<Part extends object = object> {
  /** Files outlive releases, so every key has a default, and none ever changes. */
  schema: z.ZodObject;
  /** Reads for many accounts at once, and returns what picks one account's part. */
  read(core: Core, accounts: Account[]): Promise<(account: Account) => Part>;
  /** What an import writes to the account's own row. */
  columns?(part: Part): object;
  /** What an import writes to other tables. */
  write?(core: Core, trx: Transaction, accounts: (Part & { id: number })[]): Promise<void>;
  /** Values that only one account can have. */
  unique?: {
    /** For "another account has its …". */
    name: string;
    valuesOf(part: Part): string[];
    findOwners(db: Queries, values: string[]): Promise<{ id: number; value: string }[]>;
  };
}

export interface RateLimits {
  /** Counts one request, and refuses it if it is over the limit. */
  count(activity: Activity, meta: RequestMeta): Promise<RateLimited | undefined>;
  /** For a secret that is no account's. After too many wrong guesses, a right one is refused too. */
  countGuess(secret: string, meta: RequestMeta, isRight: boolean): Promise<RateLimited | undefined>;
}

/** `redirect`: a request that only leads to a sign-in. `form`: any form of Foyer's own pages. */
export type Activity =
  | "sign-up"
  | "sign-in"
  | "look-up"
  | "mail"
  | "invite"
  | "redirect"
  | "form"
  | "registration"
  | "refusal";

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
  /** Undefined unless a published key has signed it, and its claims are as `expected`. */
  verify(
    db: Queries,
    jwt: string,
    expected: JWTClaimVerificationOptions,
  ): Promise<JWTPayload | undefined>;
  signer(db: Queries): Promise<Signer>;
  /** Without asking: for a caller whose own write checks that the key is still the newest. */
  lastSigner(): Signer;
}

export interface Signer {
  kid: string;
  sign(claims: JWTPayload, type?: string): Promise<string>;
}

/** What a request names, and so can be read before any rule asks for it. */
export interface Asked {
  /** Of a token. */
  hash?: string | undefined;
  tokenId?: string | undefined;
  clientID?: string | undefined;
  /** The hashes of OpenID records: a code or refresh token, an access token, and any other. */
  redeemable?: string | undefined;
  access?: string | undefined;
  other?: string | undefined;
}

/** Something that is read in one statement with a token, and then answers a store's lookup. */
export interface ReadAheadPart<Json> {
  /** JSON text. It may use `tokens`, `accounts`, and each key of `Asked` in the form `asked_token_id`. */
  select(sql: Sql): string;
  /** A feature that is off reads nothing. */
  isNeeded?(core: Core): boolean;
  /** Set if it is the same for every request, so that a batch reads it once. */
  isShared?: boolean;
  prime(db: Queries, read: () => Json, token: FoundToken | undefined, asked: Asked): void;
}

/** False if the record was not written, as its account or key has changed since it was read. */
export type SignInBatcher = (record: SignInRecord) => Promise<boolean>;
