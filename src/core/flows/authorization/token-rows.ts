import { randomUUID } from "node:crypto";
import type { Transaction } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Account } from "../../model/account.ts";
import type { Client } from "../../model/client.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { SignInMethods } from "../../model/sign-in-method.ts";
import type {
  Family,
  IssuedToken,
  NewToken,
  OneTimePurpose,
  Protocol,
  TokenPurpose,
} from "../../model/token.ts";
import { insertToken } from "../../services/tokens/store.ts";

const MAX_USER_AGENT_LENGTH = 512;

/** Whom a token is for. */
export interface TokenRequest {
  /** By default the redirect flow. */
  protocol?: Protocol;
  client?: Client | undefined;
  meta: RequestMeta;
  deviceName?: string | undefined;
  /** In seconds, for the redirect flow. By default the client's. */
  lifetime?: number;
  /** By default a password. */
  methods?: SignInMethods;
  /** The browser session that the sign-in goes on from. */
  sessionId?: string | undefined;
}

/** A token that is to be made. */
export interface TokenOrder {
  account: Account;
  recipient: TokenRequest;
  now: number;
}

/** The same, in the transaction that will store it. */
export interface Issue extends TokenOrder {
  trx: Transaction;
}

export interface MintedToken extends Pick<IssuedToken, "value" | "expiresAt"> {
  id?: string;
  purpose?: Exclude<TokenPurpose, OneTimePurpose>;
  family?: Family;
}

/** Stores a token's hash, and who got it. */
export async function recordToken(issue: Issue, minted: MintedToken): Promise<IssuedToken> {
  await insertToken(issue.trx, toRow(issue, minted));
  return toIssued(issue, minted);
}

export function toIssued({ now }: TokenOrder, { value, expiresAt }: MintedToken): IssuedToken {
  return { value, issuedAt: now, expiresAt };
}

export function toRow(
  { account, recipient, now }: TokenOrder,
  { id = randomUUID(), purpose = "access", value, expiresAt, family }: MintedToken,
): NewToken {
  const { protocol = "entrecode", client, meta, deviceName, methods, sessionId } = recipient;
  return {
    id,
    hash: hashSecret(value),
    accountId: account.id,
    purpose,
    protocol,
    clientID: client?.clientID ?? null,
    ipAddress: meta.ipAddress,
    userAgent: meta.userAgent.slice(0, MAX_USER_AGENT_LENGTH),
    deviceName,
    family,
    sessionId,
    methods,
    issuedAt: now,
    expiresAt,
  };
}
