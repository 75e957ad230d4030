import type { Account } from "./account.ts";
import type { Client } from "./client.ts";
import { registeredIdOf } from "./own-client.ts";
import type { RequestMeta } from "./request-meta.ts";
import type { Session } from "./session.ts";

/** Someone who is signed in, and where they ask from. */
export interface Caller extends Session {
  meta: RequestMeta;
}

/** Whoever runs a command. They can read the database, so they may do all that an administrator may. */
export const OPERATOR = { isOperator: true } as const;

/** An admin client that acts for itself, with a token for Foyer's own API. No person is behind it. */
export interface Backend {
  isBackend: true;
  client: Client;
  /** What its token allows now. */
  scopes: string[];
  meta: RequestMeta;
}

export type Actor = Caller | Backend | typeof OPERATOR;

/** An actor, where it does not matter where they ask from. */
export type Requester = Session | Backend | typeof OPERATOR;

export function isOperator(actor: Requester | Initiator): actor is typeof OPERATOR {
  return "isOperator" in actor;
}

export function isBackend(actor: Requester | Initiator): actor is Backend {
  return "isBackend" in actor;
}

/** The sign-in of whoever acts. Only a person has one. */
export function signInOf(actor: Requester | Initiator): Session | undefined {
  return "tokenId" in actor ? actor : undefined;
}

/** Who brought a change about: someone known, or a visitor who is not signed in. */
export type Initiator = Actor | { meta: RequestMeta; client?: Client | undefined };

/** The request, unless it is an operator's, backend's or administrator's, who act for someone else. */
export function ownRequestOf(initiator: Initiator, account: Account): RequestMeta | undefined {
  if (isOperator(initiator) || isBackend(initiator)) {
    return undefined;
  }
  return "tokenId" in initiator && initiator.account.id !== account.id ? undefined : initiator.meta;
}

/** The registered client that a change came through, if any. */
export function clientIdOf(initiator: Initiator): string | undefined {
  if (isOperator(initiator)) {
    return undefined;
  }
  const isKnown = "tokenId" in initiator;
  return registeredIdOf(
    isKnown ? initiator.clientID : (initiator.client ?? initiator.meta.backend)?.clientID,
  );
}
