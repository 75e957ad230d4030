import { randomUUID } from "node:crypto";
import { SECOND } from "../../platform/clock.ts";
import type { Transaction } from "../../platform/database/database.ts";
import { hashSecret } from "../../platform/secrets.ts";
import type { Account } from "../accounts/account.ts";
import type { Client } from "../clients/client.ts";
import { DEFAULT_TOKEN_LIFETIME } from "../clients/definition.ts";
import type { Core } from "../core.ts";
import type { Visitor } from "../visitors/visitor.ts";
import { insertToken } from "./store.ts";

const MAX_USER_AGENT_LENGTH = 512;

export interface IssuedToken {
  value: string;
  issuedAt: number;
  expiresAt: number;
}

/** Whom a token is for. */
export interface Recipient {
  client?: Client | undefined;
  visitor: Visitor;
  /** In seconds. By default the client's. */
  lifetime?: number;
}

/** Signs the redirect flow's JWT and stores its hash. */
export async function issueToken(
  core: Core,
  trx: Transaction,
  account: Account,
  { client, visitor, lifetime }: Recipient,
): Promise<IssuedToken> {
  const id = randomUUID();
  const issuedAt = core.clock.now();
  const iat = Math.floor(issuedAt / SECOND);
  const exp = iat + (lifetime ?? client?.tokenLifetime ?? DEFAULT_TOKEN_LIFETIME);
  const expiresAt = exp * SECOND;

  const value = await core.keyring.sign({
    iss: core.settings.tokenIssuer,
    sub: account.uuid,
    aud: client?.clientID,
    jti: id,
    iat,
    exp,
    email: account.email,
    email_verified: account.emailProof !== "none",
  });
  await insertToken(trx, {
    id,
    hash: hashSecret(value),
    accountId: account.id,
    purpose: "access",
    protocol: "entrecode",
    clientID: client?.clientID ?? null,
    ipAddress: visitor.ipAddress,
    userAgent: visitor.userAgent.slice(0, MAX_USER_AGENT_LENGTH),
    issuedAt,
    expiresAt,
  });
  return { value, issuedAt, expiresAt };
}
