import type { Client } from "./client.ts";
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
