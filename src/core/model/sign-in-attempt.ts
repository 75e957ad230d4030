import type { Account } from "./account.ts";
import type { Api } from "./api.ts";
import type { NewEvent } from "./audit-event.ts";
import { type Client, isClientOrigin } from "./client.ts";
import type { RequestMeta } from "./request-meta.ts";
import { type FirstMethod, hasSecondFactor, type StoredProof, TRUSTED } from "./sign-in-method.ts";
import type { NewToken, Protocol } from "./token.ts";

/** One try at signing in, from the request that begins it to the token that ends it. */
export interface SignInAttempt {
  /** Decides what kind of token it yields. */
  protocol: Protocol;
  /**
   * `program`: the caller reads a refusal itself. `browser`: an app's own form, whose visitor can be
   * sent on to a step's page. `hosted`: Foyer's own pages, which sign the browser in to Foyer too.
   */
  channel: "program" | "browser" | "hosted";
  /** The site whose form was sent, as the browser names it. */
  origin?: string | undefined;
  meta: RequestMeta;
  /** The app that the token is for. */
  client?: Client | undefined;
  /** The APIs that an OpenID client wants tokens for, whose limits hold too. */
  apis?: Api[];
  /** The scopes that it asks for. */
  scopes?: string[];
  /** The app's own value, which returns to it unchanged. */
  state?: string | undefined;
  /** What the caller has sent for the steps that ask, by the name of the field. */
  answers?: Partial<Record<string, string>> | undefined;
  /** Set if the app has asked for a fresh sign-in, by `prompt=login`. */
  wantsFresh?: boolean | undefined;
  /** The step at which it was paused, if this request resumes it. */
  resumedAt?: string;
  deviceName?: string | undefined;
  /** Whether the token goes to another device than the browser, and so outlives its session. */
  isForOtherDevice?: boolean;
  /** In seconds, for a JWT of the redirect flow. By default the client's. */
  lifetime?: number;
}

/** What every attempt on Foyer's own pages has in common. */
export const HOSTED = { protocol: "entrecode", channel: "hosted" } as const;

/** An attempt for a known app. */
export type AttemptAtClient = SignInAttempt & { client: Client };

/** How and when a person showed who they are. */
export interface Proof extends StoredProof {
  /** Set if nothing was proved just now, and this browser session stands in for it. */
  sessionId?: string | undefined;
  /** Set if the method was only just added with a token, and so proves no more than that token. */
  isFromToken?: boolean;
}

/** The attempt, once a method has established whose it is. */
export interface ProvedAttempt extends SignInAttempt {
  account: Account;
  proof: Proof;
}

/** Whose limits hold: those of the app, and of the backend that has authenticated. */
export function clientsOf({ client, meta }: SignInAttempt): Client[] {
  return [client, meta.backend].filter((one) => one !== undefined);
}

/** Only a new proof makes a session fresh. */
export function hasNewProof({ sessionId, isSilent, isFromToken }: Proof): boolean {
  return sessionId === undefined && !isSilent && !isFromToken;
}

/** A code that was given after a silent return from a provider is enough for this too. */
export function clearsFailedGuesses(proof: Proof): boolean {
  const isSilent = proof.isSilent && !hasSecondFactor(proof.methods);
  // A trusted browser could else guess at the code without end, and sign in to clear the count.
  return hasNewProof({ ...proof, isSilent }) && !proof.methods.includes(TRUSTED);
}

export function startsBrowserSession(attempt: ProvedAttempt): boolean {
  const { channel, proof } = attempt;
  return (channel === "hosted" || isSingleSignOn(attempt)) && proof.sessionId === undefined;
}

/** A form that names no origin may be a stranger's, who would sign the browser in to their account. */
function isSingleSignOn({ channel, client, origin }: SignInAttempt): boolean {
  return (
    channel === "browser" && !!client?.singleSignOn && !!origin && isClientOrigin(client, origin)
  );
}

/** So that it can add a second factor at Foyer. An app's own form is told of the refusal instead. */
export function keepsSessionIfDenied(attempt: ProvedAttempt): boolean {
  return attempt.channel === "hosted" && startsBrowserSession(attempt);
}

/** All that a successful sign-in writes. Every rule has been applied, so a writer only stores it. */
export interface SignInRecord {
  /** As it was when the rules were applied. */
  account: Account;
  at: number;
  /** None for a renewal, which is no sign-in. */
  event: NewEvent | undefined;
  tokens: NewToken[];
  /** Where a new proof came from. Its failed guesses are cleared, and it becomes a known source. */
  source?: string | undefined;
  /** The protocol whose earlier tokens end. */
  replaces?: Protocol | undefined;
  /** The browser's earlier session ends, and the account's tokens under it move to the new one. */
  sessionChange?: { from: string; to: string } | undefined;
  /** The browser session that stood in for a proof, and must not have ended since. */
  sessionId?: string | undefined;
  /** The browser that the account is known at from now on. */
  browserHash?: string | undefined;
  /** The key that signed the tokens, if any did. */
  kid?: string | undefined;
}

/** What monitoring learns of an attempt. No value is of the caller's own making. */
export interface EndedSignIn {
  outcome: "success" | "incomplete" | "failed" | "refused" | "throttled";
  /** `session`: the browser's session stood in for a proof. */
  method: FirstMethod | "session";
  /** Of a registered client. */
  clientID: string | undefined;
}
