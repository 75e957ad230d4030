import { randomUUID } from "node:crypto";
import type { Queries } from "../../../platform/database/database.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core, Signer } from "../../core.ts";
import { OWN_CLIENT_ID } from "../../model/own-client.ts";
import type { ProvedAttempt, SignInRecord } from "../../model/sign-in-attempt.ts";
import { proofOf } from "../../model/sign-in-method.ts";
import {
  type IssuedToken,
  MAX_USER_AGENT_LENGTH,
  type NewToken,
  type TokenFamily,
} from "../../model/token.ts";

// Minting makes a token's value and its row, and writes nothing.

export interface Minting {
  core: Core;
  /** Only to read from. */
  db: Queries;
  attempt: ProvedAttempt;
  now: number;
  signer(): Signer | Promise<Signer>;
}

export interface Minted extends Pick<SignInRecord, "tokens" | "replaces" | "kid"> {
  issued: IssuedToken;
}

interface TokenDetails extends Pick<IssuedToken, "value" | "expiresAt"> {
  id?: string;
  purpose?: "access" | "refresh" | "session" | "grant";
  family?: TokenFamily;
}

export function mintToken(
  { attempt, now }: Minting,
  { id = randomUUID(), purpose = "access", value, expiresAt, family }: TokenDetails,
): Minted {
  const { account, proof, protocol, client, meta, deviceName, isForOtherDevice } = attempt;
  const token: NewToken = {
    id,
    hash: hashSecret(value),
    accountId: account.id,
    purpose,
    protocol,
    clientID: purpose === "session" ? OWN_CLIENT_ID : (client?.clientID ?? null),
    backendID: purpose === "session" ? undefined : meta.backend?.clientID,
    ipAddress: meta.ipAddress,
    userAgent: meta.userAgent.slice(0, MAX_USER_AGENT_LENGTH),
    deviceName,
    family,
    sessionId: isForOtherDevice ? undefined : proof.sessionId,
    sid: purpose === "grant" && protocol === "openid" ? randomUUID() : undefined,
    ...proofOf(proof),
    issuedAt: now,
    expiresAt,
  };
  return { issued: { id, value, issuedAt: now, expiresAt }, tokens: [token] };
}
