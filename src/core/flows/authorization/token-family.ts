import { randomUUID } from "node:crypto";
import { DAY, toSeconds } from "../../../platform/clock.ts";
import { hashSecret } from "../../../platform/secrets.ts";
import type { Core, Signer } from "../../core.ts";
import { type Account, isUsable } from "../../model/account.ts";
import { type Refused, refuse } from "../../model/refusals.ts";
import type { RequestMeta } from "../../model/request-meta.ts";
import type { ProvedAttempt } from "../../model/sign-in-attempt.ts";
import { proofOf } from "../../model/sign-in-method.ts";
import type { IssuedToken, TokenFamily } from "../../model/token.ts";
import type { Success } from "../../outcome.ts";
import { lockAccount } from "../../services/accounts/store.ts";
import { recordRefusal } from "../../services/audit/record-event.ts";
import { readClient } from "../../services/clients/find-client.ts";
import { findToken } from "../../services/tokens/find-store.ts";
import { isReplayed } from "../../services/tokens/refresh-rule.ts";
import { endTokens, insertToken, markRotated } from "../../services/tokens/store.ts";
import { findRefreshHistory, linkSuccessor } from "../../services/tokens/successor-store.ts";
import { authorizeToken, type TokenDenied } from "./authorize.ts";
import { type Minted, type Minting, mintToken } from "./mint-token.ts";

// gorb's tokens: a family is all the access and refresh tokens that stem from one sign-in.

const ACCESS_LIFETIME = DAY;
const FAMILY_LIFETIME = 30 * DAY;

export type RefreshRefusal = Refused<"token_invalid" | "token_ended"> | TokenDenied;

export function gorbIdOf(core: Core, { username, uuid }: Account): string {
  return `@${username ?? uuid}:${core.settings.url.hostname}`;
}

export function mintFamily(minting: Minting): Promise<Minted> {
  return mintPair(minting, { id: randomUUID(), endsAt: minting.now + FAMILY_LIFETIME });
}

export function refreshTokens(
  core: Core,
  presented: string,
  meta: RequestMeta,
): Promise<Success<{ account: Account; token: IssuedToken }> | RefreshRefusal> {
  const hash = hashSecret(presented);
  return core.db.transaction(async (trx) => {
    const owner = (await findToken(trx, "refresh", hash))?.account;
    const account = owner && (await lockAccount(trx, owner.id));
    const token = await findToken(trx, "refresh", hash);
    if (!account || !isUsable(account) || !token?.family) {
      return refuse("token_invalid");
    }
    const { family } = token;
    const now = core.clock.now();
    if (token.endedAt !== null || family.endsAt <= now) {
      return refuse("token_ended");
    }
    if (isReplayed(core, await findRefreshHistory(trx, token.id), { isPublicClient: true })) {
      await endTokens(trx, { accountId: account.id, familyId: family.id }, now);
      return refuse("token_ended");
    }

    // The family stays under the limits of the backend that it began at.
    const backend = (await readClient(core, trx, token.backendID)) ?? meta.backend;
    const attempt: ProvedAttempt = {
      protocol: "gorb",
      channel: "program",
      meta: { ...meta, backend },
      deviceName: token.deviceName ?? undefined,
      account,
      proof: proofOf(token),
    };
    const denied = await authorizeToken(core, trx, token, meta.backend);
    if (denied) {
      return recordRefusal(core, trx, attempt, account, denied);
    }
    const signer = (): Promise<Signer> => core.keyring.signer(trx);
    const { issued, tokens } = await mintPair({ core, db: trx, attempt, now, signer }, family);
    const used = { accountId: account.id, familyId: family.id, refreshId: token.id };
    await markRotated(trx, used, now);
    for (const minted of tokens) {
      await insertToken(trx, minted);
      if (minted.purpose === "refresh") {
        await linkSuccessor(trx, token.id, minted.id);
      }
    }
    return { ok: true as const, account, token: issued };
  });
}

async function mintPair(minting: Minting, family: TokenFamily): Promise<Minted> {
  const { core, attempt, now } = minting;
  const { account } = attempt;
  const { base } = core.settings.url;
  const iat = toSeconds(now);
  const signer = await minting.signer();

  // It names no subject and has its own issuer, so no service can take it for an access token.
  const refreshId = randomUUID();
  const refreshUrl = `${base}/v1/refresh`;
  const refreshToken = await signer.sign(
    { iss: refreshUrl, aud: refreshUrl, jti: refreshId, iat, exp: toSeconds(family.endsAt) },
    "refresh+jwt",
  );
  const refresh = mintToken(minting, {
    id: refreshId,
    purpose: "refresh",
    value: refreshToken,
    expiresAt: family.endsAt,
    family,
  });

  const id = randomUUID();
  const expiresAt = Math.min(now + ACCESS_LIFETIME, family.endsAt);
  const value = await signer.sign({
    iss: base,
    aud: `${base}/v1`,
    sub: gorbIdOf(core, account),
    identifier: account.username ?? account.uuid,
    account_id: account.uuid,
    jti: id,
    iat,
    exp: toSeconds(expiresAt),
  });
  const access = mintToken(minting, { id, value, expiresAt, family });
  return {
    issued: { ...access.issued, refreshToken },
    tokens: [...refresh.tokens, ...access.tokens],
    kid: signer.kid,
  };
}
