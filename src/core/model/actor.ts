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

export type Actor = Caller | typeof OPERATOR;

export function isOperator(actor: Session | typeof OPERATOR): actor is typeof OPERATOR {
  return "isOperator" in actor;
}

/** Who brought a change about: someone known, or a visitor who is not signed in. */
export type Initiator = Actor | { meta: RequestMeta; client?: Client | undefined };

/** The request, unless it is the operator's or an administrator's, who act for someone else. */
export function ownRequestOf(initiator: Initiator, account: Account): RequestMeta | undefined {
  if ("isOperator" in initiator) {
    return undefined;
  }
  return "tokenId" in initiator && initiator.account.id !== account.id ? undefined : initiator.meta;
}

/** The registered client that a change came through, if any. */
export function clientIdOf(initiator: Initiator): string | undefined {
  if ("isOperator" in initiator) {
    return undefined;
  }
  const isKnown = "tokenId" in initiator;
  return registeredIdOf(
    isKnown ? initiator.clientID : (initiator.client ?? initiator.meta.backend)?.clientID,
  );
}
